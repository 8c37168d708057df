import { describe, expect, it } from 'vitest';
import { DEFAULT_GUILD_SETTINGS } from '../../../../core/planning/guilds/settings-schema.js';
import { StudioDriver } from '../../../commands/studio-driver.js';
import { sharedStage } from '../../../rig/stage.js';
import { newServer } from './server.js';

const parts = sharedStage();

async function managed(settings = {}) {
  const server = await newServer(parts, settings);
  const who = server.join({ permissions: ['ManageGuild'] });
  return {
    ...server,
    boss: who,
    admin: (line, options = {}) => parts.discord.slash(`admin ${line}`, options, who).reply(),
    offered: (line, options) => parts.discord.autocomplete(`admin ${line}`, options, undefined, who).choices(),
  };
}

describe('/admin', () => {
  it('changes, shows and resets every setting', async () => {
    const { admin, settings, channel, addRole } = await managed();
    const role = addRole();
    const quota = { max_waiting: 3, daily_images: 40, daily_gpu_minutes: 30, cooldown_seconds: 5, weight: 2 };
    const own = { own_characters: false, max_own_characters: 3, approve_characters: true };
    const content = {
      allow_adult: true,
      hide_previews_from: 'X',
      recipe_in_files: true,
      spoiler_from: 40,
      withhold_from: 80,
    };
    for (const [line, options] of [
      ['channels add', { channel }],
      ['roles add', { role }],
      ['defaults', { checkpoint: 'beta', preset: 'Postcard' }],
      ['hidden add', { kind: 'character', name: 'Mara Voss' }],
      ['visible add', { kind: 'lora', name: 'styles/*' }],
      ['limits', { max_size: 512, max_steps: 30, max_count: 2 }],
      ['quota', quota],
      ['quota', { role, daily_images: -1 }],
      ['content', content],
      ['characters', own],
      ['terms add', { terms: 'spider, @everyone **wasp**' }],
      ['posts', { report_channel: channel, showcase_channel: channel, showcase_favourites: 2 }],
    ]) {
      expect((await admin(line, options)).text).toContain('Saved');
    }
    expect(await settings()).toEqual({
      ...quota,
      ...own,
      ...content,
      allowed_channel_ids: [channel.id],
      allowed_role_ids: [role.id],
      default_checkpoint: 'beta.safetensors',
      default_preset: 'postcard',
      hidden: ['character:mara_voss'],
      visible: ['lora:styles/*'],
      max_pixels: 512 * 512,
      max_steps: 30,
      max_count: 2,
      roles: { [role.id]: { daily_images: null } },
      blocked_terms: ['spider', '@everyone **wasp**'],
      report_channel_id: channel.id,
      showcase_channel_id: channel.id,
      showcase_favourites: 2,
    });
    const { text, ephemeral } = await admin('show');
    expect(ephemeral).toBe(true);
    for (const part of [`<#${channel.id}>`, 'no limit', '512×512', '\\*\\*wasp', 'TROUPE_ALLOW_ADULT']) {
      expect(text).toContain(part);
    }
    await admin('reset', { setting: 'daily_images', role });
    expect(await settings()).toMatchObject({ daily_images: 40 });
    expect((await settings()).roles).toEqual({});
    for (const setting of Object.keys(DEFAULT_GUILD_SETTINGS)) await admin('reset', { setting });
    expect(await settings()).toEqual(DEFAULT_GUILD_SETTINGS);
  });

  it('suggests what can be added and removed', async () => {
    const { admin, offered, settings, channel, set } = await managed({ visible: ['character:mara_voss'] });
    expect(await offered('visible add', { kind: 'character', name: 'idr' })).toMatchObject([{ value: 'idris_okonjo' }]);
    expect(await offered('hidden add', { kind: 'lor' })).toMatchObject([{ value: 'lora' }]);
    expect(await offered('reset', { setting: 'Images in 24' })).toMatchObject([{ value: 'daily_images' }]);
    expect(await offered('defaults', { preset: 'post' })).toMatchObject([{ value: 'postcard' }]);
    await set({ allowed_channel_ids: [channel.id, '42'] });
    expect((await offered('channels remove', { item: '' })).map(({ name }) => name)).toEqual([channel.name, '42']);
    await admin('channels remove', { item: '42' });
    expect((await settings()).allowed_channel_ids).toEqual([channel.id]);
  });

  it('attaches the lists that are too long to show', async () => {
    const blocked_terms = Array.from({ length: 500 }, (_, n) => `term number ${n}`);
    const { attachments } = await (await managed({ blocked_terms })).admin('show');
    expect(JSON.parse(attachments[0].bytes)).toMatchObject({ blocked_terms });
  });

  it.each([
    ['reset', { setting: 'colour' }, /no such setting/],
    ['hidden add', { kind: 'pet', name: '*' }, /no such kind/],
    ['limits', {}, /at least one option/],
    ['visible add', { kind: 'character', name: 'nobody' }, /no character called "nobody"/],
    ['defaults', { checkpoint: 'betta' }, /beta/],
    ['terms remove', { item: 'wasp' }, /not on that list/],
    ['terms add', { terms: 'x'.repeat(101) }, /100/],
  ])('refuses %s %j and changes nothing', async (line, options, reason) => {
    const { admin, settings } = await managed();
    expect((await admin(line, options)).text).toMatch(reason);
    expect(await settings()).toEqual(DEFAULT_GUILD_SETTINGS);
  });

  it('needs Manage Server, even where Discord lets the command through', async () => {
    const { discord } = parts;
    const { join, settings } = await managed({ blocked_terms: ['spider'] });
    const who = { ...join({ permissions: ['ManageMessages'] }), force: true };
    expect(discord.commands.find(({ name }) => name === 'admin').default_member_permissions).toBe('32');
    await discord.slash('admin show', {}, who).reply('Manage Server');
    await discord.slash('admin terms remove', { item: 'spider' }, who).reply('Manage Server');
    expect(await discord.autocomplete('admin terms remove', { item: '' }, 'item', who).choices()).toEqual([]);
    expect((await settings()).blocked_terms).toEqual(['spider']);
  });

  it('gives no power over the queue, the library or another server', async () => {
    const { discord, troupe } = parts;
    const { admin, boss } = await managed();
    const other = await newServer(parts);
    await admin('hidden add', { kind: 'character', name: '*' });
    expect(await other.settings()).toEqual(DEFAULT_GUILD_SETTINGS);
    await other.imagine({ character: 'mara_voss' }).image();
    const visiting = { ...other.join({ id: boss.member.id }), force: true };
    await discord.slash('admin limits', { max_steps: 1 }, visiting).reply('Manage Server');
    for (const verb of ['pause', 'clear']) await discord.slash(`queue ${verb}`, {}, boss).reply('operators');
    expect((await troupe.get('/api/v1/queue')).body.paused).toBe(false);
    const panel = await StudioDriver.open(parts, boss);
    await panel.fill('Your words', { Prompt: 'a kite' });
    expect(JSON.stringify(await panel.fill('Save as preset', { name: 'Mine' }))).not.toContain('audience');
    expect((await troupe.get('/api/v1/presets')).body.presets.map(({ name }) => name)).not.toContain('Mine');
  });
});

describe('/api/v1/settings', () => {
  it('lists the servers that have settings or have been used, page by page', async () => {
    const { discord, troupe } = parts;
    await discord.slash('imagine', { prompt: 'a fox', width: 64, height: 64 }).image();
    const { guild } = await newServer(parts, { max_steps: 9 });
    const found = new Map();
    for (let cursor = ''; cursor !== null; ) {
      const { body } = await troupe.get(`/api/v1/settings?limit=3&cursor=${cursor}`);
      for (const { guild_id, settings } of body.items) found.set(guild_id, settings);
      cursor = body.next;
    }
    expect([found.get(discord.guild.id), found.get(guild.id).max_steps]).toEqual([DEFAULT_GUILD_SETTINGS, 9]);
  });

  it.each([
    ['1', { max_steps: 0 }, /max_steps/],
    ['1', { hidden: ['mara'] }, /kind:name/],
    ['1', { allow_adlut: true }, /allow_adlut/],
    ['general', {}, /Discord id/],
  ])('refuses a change of %s to %j', async (id, body, reason) => {
    const answer = await parts.troupe.request('PATCH', `/api/v1/settings/${id}`, body);
    expect([answer.status, answer.body.error]).toEqual([400, expect.stringMatching(reason)]);
  });

  it('keeps settings across a restart', async () => {
    const { settings } = await newServer(parts, { daily_images: 7 });
    await parts.troupe.stop();
    await parts.troupe.start();
    expect((await settings()).daily_images).toBe(7);
  });
});
