import { afterEach, describe, expect, it } from 'vitest';
import { inEnglish, readSentence } from '../../../../core/base/i18n/phrases.js';
import { query, StudioDriver } from '../../../commands/studio-driver.js';
import { deleteResult } from '../../../rig/result-menu.js';
import { sharedStage } from '../../../rig/stage.js';
import { exported, withOwnLora } from '../../comfy/workflows/fixtures.js';
import { lastGraph, newServer } from './server.js';

const OPERATOR_ID = '100000000000000001';
const parts = sharedStage({
  env: { TROUPE_OPERATOR_IDS: OPERATOR_ID, TROUPE_ALLOW_DMS: 'true' },
  library: {
    'characters/ann.json': { character_name: 'Ann Lee', identity: { hair: 'red hair' } },
    'characters/bob.json': { character_name: 'Bob', identity: { hair: 'grey hair' } },
    'styles/inky.json': { style: { artistic_style: 'inked' }, lora: { lora_name: 'ink' } },
    'presets/duo.json': { character: 'ann' },
    'presets/house.json': { prompt: 'house look' },
    'presets/many.json': { count: 6 },
    'presets/own.json': { workflow: 'own' },
    'workflows/own.json': exported(withOwnLora, 'beta.safetensors'),
  },
});
const emptied = () => expect.poll(async () => (await parts.troupe.get('/api/v1/queue')).body.items).toEqual([]);
const pause = () => parts.troupe.post('/api/v1/queue/pause');
const age = (member, ms) =>
  query(parts.troupe, 'UPDATE requests SET created_at = created_at - ? WHERE owner_id = ?', ms, member.id);

afterEach(async () => {
  await parts.troupe.post('/api/v1/queue/clear');
  await parts.troupe.post('/api/v1/queue/resume');
  await emptied();
});

describe('who and where', () => {
  it('keeps to the allowed channels, with their threads, but answers /help anywhere', async () => {
    const { discord } = parts;
    const { set, ask, channel, guild, member, join } = await newServer(parts);
    await set({ allowed_channel_ids: [channel.id] });
    const elsewhere = { member, channel: guild.channel };
    expect(await ask()).toBe('queued');
    expect(await ask({}, { member, channel: discord.addThread(channel) })).toBe('queued');
    expect(await ask({}, elsewhere)).toMatch(/switched off in this channel/);
    expect(await ask({}, { member, channel: discord.addThread(guild.channel) })).toMatch(/switched off/);
    expect(await discord.autocomplete('imagine', { character: 'a' }, 'character', elsewhere).choices()).toEqual([]);
    await discord.slash('help', {}, elsewhere).reply('/imagine');
    const admin = { ...join({ permissions: ['ManageGuild'] }), channel: guild.channel };
    await discord.slash('admin show', {}, admin).reply('Allowed channels');
    expect(await ask({}, admin)).toMatch(/switched off/);
  });

  it('keeps to the allowed roles', async () => {
    const { set, ask, addRole, join } = await newServer(parts);
    const role = addRole();
    await set({ allowed_role_ids: [role.id] });
    expect(await ask()).toMatch(/only for certain roles/);
    expect(await ask({}, join({ roles: [role] }))).toBe('queued');
  });

  it('shuts out a banned member in that server only, and lets them delete their own', async () => {
    const { discord, troupe } = parts;
    const { ask, imagine, guild, member, who, set } = await newServer(parts);
    await set({ report_channel_id: guild.channel.id });
    const { message } = await imagine().image();
    query(troupe, "INSERT INTO bans VALUES (?, ?, 0, '1', '', NULL)", guild.id, member.id);
    expect(await ask()).toMatch(/banned/);
    await discord.press(message, 'Re-roll').reply('banned');
    await discord.slash('help', {}, who).reply('/imagine');
    await discord.slash('mydata export', {}, who).reply(({ attachments }) => attachments.length > 0);
    const reporting = discord.messageMenu('Report', message, who);
    await reporting.modal();
    expect((await discord.submitModal(reporting, { reason: 'Off topic' }).reply()).text).not.toMatch(/banned/);
    expect(await ask({}, { member, channel: discord.dmChannel(member) })).toBe('queued');
    await deleteResult(discord, message);
    await expect.poll(() => message.deleted).toBe(true);
  });
});

describe('what', () => {
  it("uses the server's defaults, under a member's preference and choice", async () => {
    const { discord, comfy } = parts;
    const { imagine, who, set } = await newServer(parts, { default_checkpoint: 'beta', default_preset: 'house' });
    const rendered = (options) =>
      imagine(options)
        .image()
        .then(() => lastGraph(comfy));
    expect(await rendered({})).toMatch(/beta\.safetensors.*house look/);
    expect(await rendered({ preset: 'duo', checkpoint: 'alpha' })).not.toMatch(/beta\.safetensors|house look/);
    await discord.slash('prefs set', { checkpoint: 'alpha' }, who).reply();
    expect(await rendered({})).toMatch(/alpha\.safetensors.*house look/);
    await parts.troupe.post('/api/v1/library/presets', {
      preset_id: 'gone',
      preset_name: 'Gone',
      prompt: 'house look',
    });
    await set({ default_preset: 'gone' });
    await parts.troupe.request('DELETE', '/api/v1/library/presets/gone');
    expect(await rendered({})).not.toContain('house look');
  });

  it.each([
    [{ hidden: ['character:ANN LEE'] }, { character: 'ann' }, 'Ann Lee'],
    [{ hidden: ['character:a*'] }, { preset: 'duo' }, 'Ann Lee'],
    [{ visible: ['character:bob'] }, { character: 'ann' }, 'Ann Lee'],
    [{ hidden: ['checkpoint:beta'] }, { checkpoint: 'beta' }, 'beta.safetensors'],
    [{ hidden: ['lora:styles/*'] }, { prompt: 'a fox <lora:glow:1>' }, 'styles/glow.safetensors'],
    [{ hidden: ['lora:ink'] }, { style: 'inky' }, 'ink.safetensors'],
    [{ visible: ['lora:ink'] }, { preset: 'own' }, 'styles/glow.safetensors'],
  ])('with %j refuses %j', async (settings, options, name) => {
    const { ask, set } = await newServer(parts);
    expect(await ask(options)).toBe('queued');
    await set(settings);
    expect(await ask(options)).toContain(`"${name}" is not available`);
    expect(await ask()).toBe('queued');
  });

  it('neither offers nor draws what is hidden, and refuses it in a stored plan', async () => {
    const { discord, comfy } = parts;
    const { imagine, set, who } = await newServer(parts);
    const { message } = await imagine({ character: 'ann' }).image();
    await set({ hidden: ['character:ann', 'lora:ink', 'checkpoint:alpha'] });
    const offered = async (option) =>
      (await discord.autocomplete('imagine', { [option]: '' }, option, who).choices()).map(({ name }) => name);
    expect(await Promise.all(['character', 'style', 'lora', 'checkpoint'].map(offered))).toEqual([
      ['Bob', 'random'],
      ['random'],
      ['styles/glow'],
      ['beta', 'own'],
    ]);
    await imagine({ character: 'random' }).image();
    expect(lastGraph(comfy)).toMatch(/beta\.safetensors.*grey hair/);
    for (const button of ['Re-roll', 'Upscale']) await discord.press(message, button).reply('not available');
  });

  it('refuses what is asked for over a cap, and lowers what was left open', async () => {
    const { discord } = parts;
    const { ask, imagine, who } = await newServer(parts, { max_pixels: 128 * 128, max_steps: 4, max_count: 2 });
    expect(await ask({ width: 256, height: 128 })).toMatch(/256×128 is larger.*128×128/);
    expect(await ask({ steps: 5 })).toMatch(/at most 4 steps/);
    expect(await ask({ count: 3 })).toMatch(/one request to 2/);
    expect((await imagine({ preset: 'many' }).image()).attachments).toHaveLength(2);
    const { message } = await discord.slash('imagine', { prompt: 'a fox' }, who).image();
    expect(lastGraph(parts.comfy)).toMatch(/"width":128,"height":128.*"steps":4/);
    await discord.press(message, 'Upscale').reply('is larger');
  });
});

describe('how many', () => {
  it('lets 8 wait by default, also in direct messages, and any number for an operator', async () => {
    const { ask, join } = await newServer(parts);
    await pause();
    expect(await ask({ count: 4 })).toBe('queued');
    expect(await ask({ count: 4 })).toBe('queued');
    expect(await ask()).toMatch(/limit of waiting images is 8.*down to 7/);
    const { member } = join();
    const dm = { member, channel: parts.discord.dmChannel(member) };
    const operator = join({ id: OPERATOR_ID });
    for (const who of [dm, dm, operator, operator, operator]) expect(await ask({ count: 4 }, who)).toBe('queued');
    expect(await ask({}, dm)).toMatch(/limit of waiting images is 8/);
  });

  it('cannot be overspent in parallel, and frees each image after 24 hours', async () => {
    const { ask, member } = await newServer(parts, { daily_images: 3 });
    const answers = await Promise.all(Array.from({ length: 8 }, () => ask()));
    expect(answers.filter((answer) => answer === 'queued')).toHaveLength(3);
    expect(answers.filter((answer) => /0 left. Try again in 24 hours/.test(answer))).toHaveLength(5);
    age(member, 23.5 * 3_600_000);
    expect(await ask()).toMatch(/Try again in (29|30) minutes/);
    age(member, 0.5 * 3_600_000);
    expect(await ask({ count: 3 })).toBe('queued');
  });

  it('refunds failed and cancelled jobs, and not deleted ones', async () => {
    const { discord, comfy, troupe } = parts;
    const { ask, imagine, who } = await newServer(parts, { daily_images: 1, cooldown_seconds: 600 });
    await pause();
    expect(await ask()).toBe('queued');
    await discord.slash('queue cancel', {}, who).reply();
    await troupe.post('/api/v1/queue/resume');
    comfy.failNext('node_error');
    await imagine().reply(({ buttons }) => buttons.some(({ custom_id }) => custom_id.startsWith('reroll')));
    const { message } = await imagine().image();
    await deleteResult(discord, message);
    await expect.poll(() => message.deleted).toBe(true);
    expect(await ask()).toMatch(/0 left/);
  });

  it("pauses between requests, and gives a member the best of their roles' values", async () => {
    const { ask, set, addRole, join, member } = await newServer(parts);
    const [slow, quick] = [addRole(), addRole()];
    await set({
      cooldown_seconds: 600,
      roles: { [slow.id]: { daily_images: 0 }, [quick.id]: { daily_images: null, cooldown_seconds: 0 } },
    });
    expect([await ask(), await ask()]).toEqual(['queued', expect.stringMatching(/pause.*Try again in (9|10) minutes/)]);
    age(member, 600_000);
    expect(await ask()).toBe('queued');
    expect(await ask({}, join({ roles: [slow] }))).toMatch(/no image quota/);
    const both = join({ roles: [slow, quick] });
    expect([await ask({}, both), await ask({}, both)]).toEqual(['queued', 'queued']);
  });

  it('counts an endless run against the daily quota only', async () => {
    const { ask, who, member } = await newServer(parts, { daily_images: 3, max_waiting: 1, cooldown_seconds: 600 });
    await pause();
    expect(await ask()).toBe('queued');
    const panel = await StudioDriver.open(parts, who);
    await panel.pick('Character', 'Bob');
    await panel.fill('Endless', { cap: '5' });
    await parts.troupe.post('/api/v1/queue/resume');
    const runs = () => query(parts.troupe, 'SELECT made, error FROM studio_runs WHERE owner_id = ?', member.id);
    await expect.poll(runs).toEqual([{ made: 2, error: expect.any(String) }]);
    expect(inEnglish(readSentence(runs()[0].error))).toContain('0 left');
  });

  it('gives a weighted role more turns', async () => {
    const { ask, set, addRole, join, member } = await newServer(parts);
    const role = addRole();
    await set({ roles: { [role.id]: { weight: 10 } } });
    await pause();
    await ask({ count: 3 });
    await ask({ count: 4 }, join({ roles: [role] }));
    const { items } = (await parts.troupe.get('/api/v1/queue')).body;
    expect(items.slice(-2).map(({ owner_id }) => owner_id)).toEqual([member.id, member.id]);
  });
});

it('audits a few refusals of each kind a minute, without their prompts', async () => {
  const { ask, guild } = await newServer(parts, { max_steps: 1 });
  for (let attempt = 0; attempt < 12; attempt++) await ask({ steps: 2 });
  expect(await ask({ prompt: 'zeppelin, child, nsfw' })).toMatch(/never/);
  const rows = query(parts.troupe, "SELECT * FROM audit_log WHERE guild_id = ? AND action LIKE 'refused.%'", guild.id);
  const counted = (action) => rows.filter((row) => row.action === action).length;
  // The attempts may straddle two minutes.
  expect(counted('refused.forbidden')).toBeGreaterThanOrEqual(5);
  expect(counted('refused.forbidden')).toBeLessThanOrEqual(10);
  expect(counted('refused.content_refused')).toBe(1);
  expect(JSON.stringify(rows)).not.toMatch(/zeppelin|nsfw/);
});
