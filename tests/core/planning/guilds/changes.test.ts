import { describe, expect, it } from 'vitest';
import { DEFAULT_GUILD_SETTINGS } from '../../../../core/planning/guilds/settings-schema.js';
import { without } from '../../../rig/discord/permissions.js';
import { sharedStage, stage } from '../../../rig/stage.js';
import { newServer } from './server.js';

describe('a change of settings', () => {
  const parts = sharedStage();

  async function managed(settings = {}) {
    const server = await newServer(parts, settings);
    const boss = server.join({ permissions: ['ManageGuild'] });
    return {
      ...server,
      admin: async (line, options) => (await parts.discord.slash(`admin ${line}`, options, boss).reply(/\S/)).text,
      async refusal(changes) {
        const { status, body } = await parts.troupe.request('PATCH', `/api/v1/settings/${server.guild.id}`, changes);
        expect(status).toBe(400);
        return body.error;
      },
    };
  }

  it.each([
    [{ visible: ['checkpoint:betta'] }, /no checkpoint called "betta"/],
    [{ hidden: ['character:Mara Vos'] }, /no character called "Mara Vos"/],
    [{ hidden: ['lora:nothing'] }, /no lora called "nothing"/],
    [{ default_preset: 'portrat' }, /no preset called "portrat"/],
    [{ default_checkpoint: 'betta' }, /"betta".*beta/],
    [{ default_checkpoint: 'beta', hidden: ['checkpoint:beta'] }, /not available/],
    [{ default_preset: 'postcard', hidden: ['preset:post*'] }, /not available/],
  ])('refuses %j over HTTP, and saves no part of it', async (changes, reason) => {
    const { refusal, settings } = await managed();
    expect(await refusal({ ...changes, max_steps: 9 })).toMatch(reason);
    expect(await settings()).toEqual(DEFAULT_GUILD_SETTINGS);
  });

  it('is not held up by a name that has since left the library', async () => {
    const { troupe } = parts;
    await troupe.post('/api/v1/library/presets', { preset_id: 'brief', preset_name: 'Brief', prompt: 'mist' });
    const old = { visible: ['preset:brief'], default_preset: 'brief' };
    const { set, admin, refusal } = await managed(old);
    await troupe.request('DELETE', '/api/v1/library/presets/brief');
    await set({ ...old, visible: [...old.visible, 'character:Mara Voss', 'lora:later/*'] });
    expect(await admin('visible add', { kind: 'checkpoint', name: 'beta' })).toContain('Saved');
    expect(await refusal({ hidden: old.visible })).toContain('brief');
  });

  it('splits blocked terms at commas, however long the line', async () => {
    const many = Array.from({ length: 20 }, (_, n) => `term ${n}`);
    const { settings } = await managed({ blocked_terms: ['spider, snake,', 'spider', many.join(', ')] });
    expect((await settings()).blocked_terms).toEqual(['spider', 'snake', ...many]);
  });

  it.each(['preset', 'checkpoint'])('refuses random as the default %s, and takes none to clear it', async (kind) => {
    const defaults = { default_preset: 'postcard', default_checkpoint: 'beta' };
    const { admin, refusal, settings } = await managed(defaults);
    expect(await admin('defaults', { [kind]: 'Random' })).toMatch(/cannot be random/);
    expect(await refusal({ [`default_${kind}`]: 'random' })).toMatch(/cannot be random/);
    expect(await settings()).toMatchObject(defaults);
    await admin('defaults', { [kind]: 'none' });
    expect(await settings()).toMatchObject({ ...defaults, [`default_${kind}`]: null });
  });

  it.each(['report_channel', 'showcase_channel'])('refuses a %s in which the bot cannot post', async (option) => {
    const { admin, refusal, settings, guild } = await managed();
    const mute = parts.discord.addChannel({ guild, botPermissions: without('SendMessages') });
    expect(await admin('posts', { [option]: mute })).toMatch(/lacks.*Send Messages/);
    expect(await refusal({ [`${option}_id`]: mute.id })).toMatch(/lacks.*Send Messages/);
    expect(await refusal({ [`${option}_id`]: parts.discord.channel.id })).toMatch(/of this server/);
    expect(await settings()).toEqual(DEFAULT_GUILD_SETTINGS);
  });

  it('takes a forum for the showcase, but not for reports', async () => {
    const { refusal, set, guild } = await managed();
    const forum = parts.discord.addChannel({ guild, type: 'forum' });
    await set({ showcase_channel_id: forum.id });
    expect(await refusal({ report_channel_id: forum.id })).toMatch(/forum/);
  });
});

it('accepts the models and channels that there is nobody to ask about', async () => {
  const { troupe, comfy } = await stage({ discord: false, start: false });
  await comfy.stop();
  await troupe.start();
  const unchecked = { visible: ['checkpoint:x', 'lora:y'], default_checkpoint: 'x', report_channel_id: '42' };
  expect((await troupe.request('PATCH', '/api/v1/settings/1', unchecked)).body).toMatchObject(unchecked);
  expect((await troupe.request('PATCH', '/api/v1/settings/1', { hidden: ['style:nothing'] })).status).toBe(400);
});
