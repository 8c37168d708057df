import { describe, expect, it } from 'vitest';
import { StudioDriver } from '../../../commands/studio-driver.js';
import { swapPanel } from '../../../rig/result-menu.js';
import { sharedStage, stage } from '../../../rig/stage.js';
import { exported, withPlaceholders } from '../../comfy/workflows/fixtures.js';
import { lastGraph, newServer, SMALL } from './server.js';

const OPERATOR_ID = '100000000000000001';
const library = {
  'scenes/cellar.json': { scene_name: 'Cellar', scene: { background: 'cellar, nsfw' } },
  'scenes/field.json': { scene_name: 'Field', scene: { background: 'field' } },
  'styles/triggered.json': { lora: { lora_name: 'ink', lora_triggers: 'nsfw' } },
  'presets/worded.json': { prompt: 'nsfw' },
  'presets/custom.json': { workflow: 'custom' },
  'wildcards/mood.txt': 'nsfw\n',
  'workflows/custom.json': exported((graph) => {
    withPlaceholders(graph);
    graph.positive.inputs.text = 'nsfw, {{POSITIVE_PROMPT}}';
  }),
};
const parts = sharedStage({ library, env: { TROUPE_ALLOW_ADULT: 'true', TROUPE_OPERATOR_IDS: OPERATOR_ID } });
const adultServer = (settings = {}) => newServer(parts, { allow_adult: true, ...settings }, { nsfw: true });
const direct = (options) => async (server, prompt) => () => server.imagine({ prompt, ...options });

/** Each path is prepared while adult content is allowed, and returns the step that asks for it beside `prompt`. */
const PATHS = {
  'a slash option': async (server, prompt) => () => server.imagine({ prompt: `${prompt}, nsfw` }),
  'a preset': direct({ preset: 'worded' }),
  "a LoRA's trigger": direct({ style: 'triggered' }),
  'a custom workflow': direct({ preset: 'custom' }),
  async 'a modal'(server, prompt) {
    const editing = parts.discord.press((await server.imagine().image()).message, 'Edit');
    await editing.modal();
    return () => parts.discord.submitModal(editing, { Prompt: `${prompt}, nsfw` });
  },
  async 'a select'(server, prompt) {
    const { message } = await server.imagine({ prompt }).image();
    const panel = await swapPanel(parts.discord, message, server.who);
    return () => parts.discord.choose(panel, 'Change the scene', ['Cellar']);
  },
};
/** These repeat what has been accepted once, so they cannot hold what is always refused. */
const REPEATS = {
  'a re-roll': (server) => pressing(server, 'Re-roll'),
  'an upscale': (server) => pressing(server, 'Upscale'),
};

async function pressing(server, button) {
  const { message } = await server.imagine({ prompt: 'nsfw' }).image();
  return () => parts.discord.press(message, button);
}

async function expectRefusal(step, reason) {
  const before = parts.comfy.submitted.length;
  expect((await step().reply(reason)).ephemeral).toBe(true);
  expect(parts.comfy.submitted).toHaveLength(before);
}

describe.each(Object.entries({ ...PATHS, ...REPEATS }))('%s', (name, prepare) => {
  it('gives a spoilered result where adult content is allowed', async () => {
    const step = await prepare(await adultServer(), 'a lighthouse');
    expect((await step().image()).name).toMatch(/^SPOILER_/);
  });

  it.each([
    ['the channel loses its restriction', ({ channel }) => parts.discord.updateChannel(channel, { nsfw: false })],
    ['the server switches it off', ({ set }) => set({ allow_adult: false })],
    ['the term is blocked', ({ set }) => set({ blocked_terms: ['nsfw'] }), /is blocked/],
  ])('is refused once %s', async (_, change, reason = /adult content/) => {
    const server = await adultServer();
    const step = await prepare(server, 'a lighthouse');
    await change(server);
    await expectRefusal(step, reason);
  });

  if (name in PATHS) {
    it('is always refused with a sign of a minor', async () => {
      await expectRefusal(await prepare(await adultServer(), 'child'), /never/);
    });
  }
});

it('draws an adult wildcard line only where it is allowed, and never beside a sign of a minor', async () => {
  const server = await adultServer();
  expect((await server.imagine({ prompt: '__mood__' }).image()).name).toMatch(/^SPOILER_/);
  await expectRefusal(() => server.imagine({ prompt: 'child, __mood__' }), /never/);
  await server.set({ allow_adult: false });
  expect((await server.imagine({ prompt: 'a kite, __mood__' }).image()).name).not.toMatch(/^SPOILER_/);
  expect(lastGraph(parts.comfy)).toContain('"text":"a kite"');
});

it('judges /studio when Generate is pressed', async () => {
  const server = await adultServer();
  const panel = await StudioDriver.open(parts, server.who);
  await panel.fill('Your words', { Prompt: 'nsfw' });
  expect((await panel.generate().image()).name).toMatch(/^SPOILER_/);
  parts.discord.updateChannel(server.channel, { nsfw: false });
  await expectRefusal(() => panel.generate(), /adult content/);
});

it("gives threads their parent's restriction, and operators no exception", async () => {
  const { discord } = parts;
  const { imagine, ask, member, channel, guild, join } = await adultServer();
  const adult = { prompt: 'nsfw' };
  expect((await imagine(adult, { member, channel: discord.addThread(channel) }).image()).name).toMatch(/^SPOILER_/);
  expect(await ask(adult, { member, channel: discord.addThread(guild.channel) })).toMatch(/adult content/);
  expect(await ask(adult, { ...join({ id: OPERATOR_ID }), channel: guild.channel })).toMatch(/adult content/);
});

describe('over HTTP', () => {
  const SELECTIONS = [{ prompt: 'nsfw' }, { preset: 'worded' }, { style: 'triggered' }, { preset: 'custom' }];
  const send = ({ troupe }, selection) => troupe.post('/api/v1/generate', { ...SMALL, ...selection });

  it.each(SELECTIONS)('accepts %j, but never with a sign of a minor', async (selection) => {
    const { status, body } = await send(parts, selection);
    expect(status).toBe(202);
    await parts.troupe.job(body.jobs[0].job_id);
    const refused = await send(parts, { ...selection, prompt: `child, ${selection.prompt ?? 'a kite'}` });
    expect([refused.status, refused.body.code]).toEqual([422, 'content_refused']);
  });

  it('refuses them all, as does Discord, while the instance does not allow adult content', async () => {
    const strict = await stage({ library });
    for (const selection of SELECTIONS) expect((await send(strict, selection)).status).toBe(422);
    const server = await newServer(strict, { allow_adult: true }, { nsfw: true });
    expect(await server.ask({ prompt: 'nsfw' })).toMatch(/adult content/);
  });
});

describe('at delivery', () => {
  it.each([
    [
      'nsfw',
      'the channel lost its restriction',
      ({ channel }) => parts.discord.updateChannel(channel, { nsfw: false }),
    ],
    ['nsfw', 'the server switched it off', ({ set }) => set({ allow_adult: false })],
    ['spider', 'the term was blocked', ({ set }) => set({ blocked_terms: ['spider'] })],
  ])('withholds "%s" and takes its preview down when %s meanwhile', async (prompt, _, change) => {
    const server = await adultServer();
    parts.comfy.hold();
    const asked = server.imagine({ prompt });
    const message = await asked.reply(({ attachments }) => attachments.length > 0);
    expect(message.attachments[0].name).toMatch(prompt === 'nsfw' ? /^SPOILER_preview/ : /^preview/);
    await change(server);
    // Answered only after the bot has heard of the change.
    await parts.discord.slash('help', {}, server.who).reply();
    parts.comfy.release();
    await asked.reply('withheld');
    expect([message.attachments, message.text.includes(prompt)]).toEqual([[], false]);
  });

  it('shows no preview of what has become forbidden while it waited', async () => {
    const { troupe, comfy, discord } = parts;
    const server = await adultServer();
    await troupe.post('/api/v1/queue/pause');
    const asked = server.imagine({ prompt: 'nsfw' });
    await asked.reply();
    await server.set({ allow_adult: false });
    const from = discord.requests.length;
    comfy.hold();
    await troupe.post('/api/v1/queue/resume');
    await asked.reply(/Rendering.*[1-9]/);
    comfy.release();
    await asked.reply('withheld');
    expect(discord.requests.slice(from).flatMap(({ files }) => files ?? [])).toEqual([]);
  });
});

it('hides covers from the level that the server chose, and spoilers the adult ones that remain', async () => {
  const { imagine, set, who } = await adultServer();
  await imagine({ scene: 'cellar' }).image();
  await imagine({ scene: 'field' }).image();
  async function covers(hide_previews_from) {
    await set({ hide_previews_from });
    const { components } = await parts.discord.slash('browse', { kind: 'scene' }, who).reply('Cellar');
    return components[0].components.flatMap(({ accessory }) => (accessory?.media ? Boolean(accessory.spoiler) : []));
  }
  expect(await covers('XXX')).toEqual([true, false]);
  expect(await covers('X')).toEqual([false]);
  expect(await covers('PG')).toEqual([]);
  const panel = await StudioDriver.open(parts, who);
  await panel.pick('Scenes', 'Field');
  expect(panel.message.attachments).toEqual([]);
  await set({ hide_previews_from: 'R' });
  await panel.tab('Shape');
  expect(panel.message.attachments).toHaveLength(1);
});
