import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cardPng, cardV2, portrait } from '../core/library/entries/cards.js';
import { lastGraph, newServer } from '../core/planning/guilds/server.js';
import { answers, fails, startLlm } from '../rig/llm/server.js';
import { fillIn, more } from '../rig/result-menu.js';
import { sharedStage, stage } from '../rig/stage.js';

const ZYRA = { name: 'Zyra', looks: 'adult woman, green hair, amber eyes, leather coat' };
const library = {
  'characters/ivo.json': {
    character_name: 'Ivo',
    participants: { orientation: '1M' },
    identity: { hair: 'grey hair' },
  },
};
const parts = sharedStage({ library, env: { TROUPE_ALLOW_ADULT: 'true' } });

async function place(settings = {}, channelOptions = {}) {
  const { discord, troupe } = parts;
  const server = await newServer(parts, settings, channelOptions);
  const run = (verb, options = {}, who = server.who) => discord.slash(`character ${verb}`, options, who);
  return {
    ...server,
    run,
    say: async (...args) => (await run(...args).reply()).text,
    offered: async (who = server.who, character = '') =>
      (await discord.autocomplete('imagine', { character }, 'character', who).choices()).map(({ name }) => name),
    stored: async () => (await troupe.get(`/api/v1/characters?member_id=${server.member.id}`)).body.items,
  };
}

it('goes from a few words to a shared character beside a library one, drawn by another member after a restart', async () => {
  const { say, ask, imagine, join: joins, offered } = await place();
  const other = joins();
  expect(await say('create', ZYRA)).toContain('**Zyra** is ready');
  expect([await offered(), await offered(other)]).toEqual([
    ['Zyra', 'Ivo', 'random'],
    ['Ivo', 'random'],
  ]);
  expect(await ask({ character: 'Zyra' }, other)).toMatch(/no character/i);
  expect(await say('share', { name: 'zyra' })).toContain('shared with this server');

  await parts.troupe.restart();
  await parts.discord.ready();
  await imagine({ character: 'Zyra, ivo', prompt: 'fog' }, other).image();
  const { positive_1, positive_2 } = parts.comfy.submitted.at(-1).graph;
  expect(positive_1.inputs.text).toContain(
    '1girl, 1boy, female, Zyra, adult woman, green hair, amber eyes, leather coat',
  );
  expect(positive_2.inputs.text).not.toContain('green hair');
  for (const character of ['Zyra', 'Ivo']) {
    expect((await parts.discord.slash('gallery', { character }, other).reply()).text).toContain('Zyra · Ivo');
  }
  expect((await parts.discord.slash('browse', {}, other).reply()).text).toMatch(/Ivo.*Zyra \(/s);
});

it("stays out of other servers except for her owner, and a private one's picture cannot be built on", async () => {
  const { discord } = parts;
  const [home, away] = [await place(), await place()];
  await home.say('create', ZYRA);
  await home.say('share', { name: 'Zyra' });
  const [{ id }] = await home.stored();
  expect(await away.ask({ character: id })).toMatch(/no character/i);
  const { message } = await away.imagine({ character: 'Zyra' }, away.join({ id: home.member.id })).image();
  for (const label of ['Re-roll', 'Vary', 'Upscale', 'Edit'])
    await discord.press(message, label, away.who).reply(/is private/);
});

it('lets two members use one name, shadows the library only for its owner, and re-rolls the one that was drawn', async () => {
  const { say, imagine, join: joins } = await place();
  const [second, third] = [joins({ name: 'bea' }), joins()];
  await say('create', ZYRA);
  await say('create', { name: 'Zyra', looks: 'pink hair' }, second);
  await say('create', { name: 'Ivo', looks: 'blue hair' }, second);
  for (const name of ['Zyra', 'Ivo']) await say('share', { name }, second);
  const drawn = async (character, who = undefined) =>
    (await imagine({ character }, who).image()) && lastGraph(parts.comfy);
  expect(await drawn('Zyra')).toContain('green hair');
  expect(await drawn('Zyra (bea)')).toContain('pink hair');
  expect([await drawn('Ivo', second), await drawn('Ivo', third)]).toEqual([
    expect.stringContaining('blue hair'),
    expect.stringContaining('grey hair'),
  ]);

  const { message } = await imagine({ character: 'Zyra' }, second).image();
  await say('create', { name: 'Zyra', looks: 'white hair' }, third);
  await parts.discord.press(message, 'Re-roll', third).image();
  expect(lastGraph(parts.comfy)).toContain('pink hair');
});

it('is edited in a form, with outfits and a LoRA that the member may use', async () => {
  const { say, run, imagine, stored } = await place({ hidden: ['lora:styles/glow'] });
  await say('create', ZYRA);
  const edit = async (values) =>
    (await (await fillIn(parts.discord, run('edit', { name: 'Zyra' }), values)).reply()).text;
  expect(await edit({ lora: 'glow' })).toContain('not available');
  expect(await edit({ outfits: 'a parka' })).toContain('is no outfit');
  expect(await edit({ outfits: 'winter: red parka, __hats__', lora: 'ink:0.6' })).toMatch(/is saved.*left out/s);
  expect((await stored())[0].data.lora).toEqual({ lora_name: 'ink.safetensors', lora_weight: 0.6 });
  await imagine({ character: 'Zyra', outfit: 'winter' }).image();
  expect(lastGraph(parts.comfy)).toMatch(/ink\.safetensors.*amber eyes, red parka/);
});

it("is saved from one's own result, with its description and the picture as her portrait", async () => {
  const { discord, troupe } = parts;
  const { imagine, who, join: joins, run, stored } = await place();
  const { message } = await imagine({ prompt: 'old man, white beard, blue eyes' }).image();
  await more(discord, message, 'Save as my character', joins()).reply(/Only your own/);
  await (await fillIn(discord, more(discord, message, 'Save as my character', who), { name: 'Bram' })).reply(
    /is ready/,
  );
  const [{ id, ...bram }] = await stored();
  expect(bram).toMatchObject({
    has_portrait: true,
    data: { identity: { base_specs: 'old man, white beard', eyes: 'blue eyes' } },
  });
  expect((await run('list').reply()).attachments).toHaveLength(1);

  const file = join(troupe.home, 'images', troupe.services.characters.get({ id: who.member.id }, id).own.portrait.file);
  const asked = await run('delete', { name: 'Bram' }).reply(/for good/);
  expect([await stored(), existsSync(file)]).toEqual([[expect.anything()], true]);
  await discord.press(asked, 'Delete', who).reply(/is deleted/);
  await expect.poll(() => existsSync(file)).toBe(false);
});

describe('the content rules', () => {
  const adult = () => place({ allow_adult: true }, { nsfw: true });

  it('judge her when she is saved', async () => {
    expect(await (await place()).say('create', { name: 'A', looks: 'nude' })).toMatch(/adult/i);
    expect(await (await adult()).say('create', { name: 'A', looks: 'child, nude' })).toMatch(/minors/);
  });

  it.each([
    ['an age', async () => ({ name: 'Pip', looks: 'age: 15, red hair' }), /minors/],
    [
      "a card's story",
      async () => ({ file: await cardPng({ chara: cardV2({ name: 'Pip', description: 'Hair: red\nA teen.' }) }) }),
      /minors/,
    ],
    ['an uploaded portrait', async () => ({ name: 'Pip', looks: 'red hair', file: await portrait() }), /upload/],
  ])('hold %s against her for good', async (_, options, refusal) => {
    const { say, run, ask } = await adult();
    expect(await say('create', await options())).toContain('never be drawn in a sexual way');
    await (await fillIn(parts.discord, run('edit', { name: 'Pip' }), { looks: 'adult woman' })).reply(/is saved/);
    expect(await ask({ character: 'Pip', prompt: 'nude' })).toMatch(refusal);
    expect(await ask({ character: 'Ivo, Pip', prompt: 'Ivo nude' })).toMatch(refusal);
    expect(await ask({ character: 'Ivo', prompt: 'nude' })).toBe('queued');
  });
});

it('waits for approval where that is required, again after an edit, and can be taken down', async () => {
  const { discord } = parts;
  const { say, run, set, channel, ask, join: joins } = await place({ approve_characters: true });
  const [other, moderator] = [joins(), joins({ permissions: ['ManageMessages'] })];
  const queue = () => discord.slash('moderate characters', {}, moderator).reply(/Zyra/);
  const isUsable = async (who = other) => (await ask({ character: 'Zyra' }, who)) === 'queued';
  await set({ report_channel_id: channel.id });
  await say('create', ZYRA);
  expect(await say('share', { name: 'Zyra' })).toContain('waiting for a moderator');
  await discord.waitForMessage(channel, /wants to share/);
  const seen = await queue();
  await (await fillIn(discord, run('edit', { name: 'Zyra' }), { looks: 'red hair' })).reply(/is saved/);
  await discord.press(seen, 'Approve', moderator).reply(/changed them since/);
  expect(await isUsable()).toBe(false);

  await discord.press(await queue(), 'Approve', moderator).reply(/shared with this server/);
  expect(await isUsable()).toBe(true);
  await (await fillIn(discord, run('edit', { name: 'Zyra' }), { looks: 'blue hair' })).reply(/waiting for a moderator/);
  expect(await isUsable()).toBe(false);
  await discord.press(await queue(), 'Take down', moderator).reply(/taken down/);
  expect(await say('share', { name: 'Zyra' })).toContain('have taken that character down');
  expect(await ask({ character: 'Zyra' })).toMatch(/no character/i);
});

it('keeps to the number that admins set, and can be switched off', async () => {
  const { say, set, ask } = await place({ max_own_characters: 1 });
  await say('create', ZYRA);
  expect(await say('create', { ...ZYRA, name: 'zyra' })).toContain('already have');
  expect(await say('create', { ...ZYRA, name: 'Two' })).toContain('limit here');
  await set({ own_characters: false });
  expect(await say('create', ZYRA)).toContain('switched');
  expect(await ask({ character: 'Zyra' })).toMatch(/no character/i);
});

it('is promoted with her marks, exported, and erased with her owner', async () => {
  const { troupe } = parts;
  const { say, stored, member, offered } = await place();
  await say('create', { name: 'Wren', looks: 'red hair', file: await portrait() });
  const [{ id }] = await stored();
  const { slug } = (await troupe.post(`/api/v1/characters/${id}/promote`)).body;
  expect((await troupe.get(`/api/v1/library/characters/${slug}/cover`)).status).toBe(200);
  expect((await troupe.post('/api/v1/prompt/preview', { character: slug, prompt: 'nude' })).body.error).toMatch(
    /upload/,
  );
  await troupe.request('DELETE', `/api/v1/library/characters/${slug}`);

  expect(JSON.stringify(await troupe.services.privacy.export({ id: member.id }, member.id))).toContain('red hair');
  await troupe.request('DELETE', `/api/v1/members/${member.id}`);
  expect([await stored(), await offered()]).toEqual([[], ['Ivo', 'random']]);
});

it('with an LLM, sorts her words and describes her picture, and does without it when it fails', async () => {
  const llm = await startLlm();
  const { discord, troupe } = await stage({ env: llm.env });
  const sorted = { body: 'adult woman', hair: 'copper curls', eyes: '', extra: '', clothes: 'apron' };
  const create = async (options) => (await discord.slash('character create', options).reply()).text;
  llm.script(answers(sorted), answers(sorted), fails(400, 'no vision'));
  await create({ name: 'One', looks: 'a 16 year old baker with copper curls who wears an apron' });
  await create({ name: 'Two', file: await portrait() });
  expect(JSON.stringify(llm.requests[1])).toContain('data:image/jpeg;base64');
  expect(await create({ name: 'Three', file: await portrait() })).toContain('Add their looks');
  const [one, two] = (await troupe.get('/api/v1/characters')).body.items;
  expect(one.data).toMatchObject({ identity: { hair: 'copper curls' }, content_marks: ['minor'] });
  expect(two.data.wardrobe).toEqual({ default: { full_body: 'apron' } });
  await llm.close();
});

it("takes a member's saved studio mix as a preset", async () => {
  const { imagine, member, who } = await place();
  const draft = { picks: { character: ['ivo'] }, words: { prompt: 'rain' }, switches: {} };
  await parts.troupe.services.studio.personal.save({ id: member.id }, { name: 'Wet', draft });
  const [{ value }] = await parts.discord.autocomplete('imagine', { preset: 'we' }, 'preset', who).choices();
  for (const preset of [value, 'wet']) {
    await imagine({ preset, prompt: 'dusk' }).image();
    expect(lastGraph(parts.comfy)).toContain('grey hair, rain, dusk');
  }
});
