import { join } from 'node:path';
import sharp from 'sharp';
import { beforeAll, describe, expect, it } from 'vitest';
import { writeFiles } from '../../../rig/scratch.js';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { newServer } from '../../planning/guilds/server.js';
import { described, file, loadedBy, SIZE, shelf } from './shelf.js';

type Server = Awaited<ReturnType<typeof newServer>>;

const FLAGGED = {
  mature: described({ model: { nsfw: true } }),
  all_mature: described({ level: 4 | 8 }),
  mixed: described({ level: 31 }),
  likeness: described({ model: { poi: true } }),
  flagged: described({ model: { minor: true } }),
  mild_only: described({ model: { sfwOnly: true } }),
};
const { folder, env, lists, write } = shelf({
  checkpoint: {
    alpha: { tensors: { weight: [1] }, sidecar: { base_model: 'Illustrious' } },
    old: { tensors: { weight: [1] }, sidecar: { base_model: 'SD 1.5' } },
    shelved: described({ exclude: true }),
    ...Object.fromEntries(Object.entries(FLAGGED).map(([name, model]) => [`base_${name}`, model])),
  },
  embedding: Object.fromEntries(Object.entries(FLAGGED).map(([name, model]) => [`emb_${name}`, model])),
  lora: {
    ...FLAGGED,
    ink: described({
      words: ['inkwash, dry brush', '<lora:ink:1>'],
      tips: { strength: 0.65 },
      model_name: 'Ink **Wash** @everyone',
      base_model: 'Illustrious',
      tags: ['style', 'nsfw'],
      modelDescription: '<p>Made with <b>care</b></p>',
    }),
    in_old: described({ family: 'sd1', words: ['etching'] }),
    in_shelved: described({ exclude: true }),
    ranged: described({ tips: { strength_min: 0.4, strength_max: 0.8 } }),
    guessed: { metadata: { ss_tag_frequency: JSON.stringify({ set: { pebble: 40 } }) } },
    wordy: described({ words: [Array.from({ length: 50 }, (_, n) => `word${n}`).join(', ')] }),
    worded: described({ words: ['nsfw'] }),
    subject: described({ words: ['child'] }),
    later: described(),
    rated: described({ preview_nsfw_level: 4 }),
  },
});
const library = {
  // Without the family's quality words, which would stand round every prompt here.
  'checkpoints/alpha.json': { checkpoint_path: file('alpha'), base_positive: '' },
  'characters/mara.json': { character_name: 'Mara', identity: { hair: 'auburn hair' } },
  'styles/own.json': { style_name: 'Own', lora: { lora_name: 'ink', lora_weight: 0.3, lora_triggers: 'sumi' } },
  'styles/bare.json': { style_name: 'Bare', lora: { lora_name: 'ink' } },
  'styles/marked.json': { style_name: 'Marked', lora: { lora_name: 'mature' } },
  'styles/wording.json': { style_name: 'Wording', lora: { lora_name: 'worded' } },
  'presets/early.json': { preset_name: 'Early', checkpoint: 'old' },
};
const picture = await sharp({ create: { width: 32, height: 32, channels: 3, background: 'teal' } })
  .png()
  .toBuffer();
writeFiles(join(folder, 'lora'), { 'ink.png': picture, 'rated.png': picture, 'mixed.png': picture, 'ranged.mp4': 'x' });

const parts = sharedStage({
  library,
  env: { ...env, TROUPE_ALLOW_ADULT: 'true', TROUPE_CHECKPOINT: 'alpha' },
  comfy: {
    checkpoints: lists.checkpoints,
    embeddings: lists.embeddings,
    loras: [...lists.loras, file('in_remote'), file('remote')],
    metadata: { [file('remote')]: { 'modelspec.trigger_phrase': 'misty' } },
  },
});
const ask = (selection) => parts.troupe.post('/api/v1/prompt/preview', { prompt: 'kite', seed: 1, ...selection });
const preview = async (selection) => (await ask(selection)).body;
const offered = async (options, who = {}) =>
  (await parts.discord.autocomplete('imagine', options, undefined, who).choices()).map(({ name }) => name);
let general: Server;
let adult: Server;
beforeAll(async () => {
  general = await newServer(parts);
  adult = await newServer(parts, { allow_adult: true }, { nsfw: true });
  await parts.troupe.program.until('the server', async () => (await preview({ lora: 'ink' })).loras[0].name !== 'ink');
});

describe('trigger words and weights', () => {
  it.each([
    [{ lora: 'ink' }, 'kite, inkwash, dry brush', 0.65],
    [{ lora: 'ink:0.2' }, 'kite, inkwash, dry brush', 0.2],
    [{ prompt: 'inkwash <lora:ink>, kite' }, 'inkwash, kite, dry brush', 0.65],
    [{ lora: 'ink', negative: 'dry brush' }, 'kite, inkwash', 0.65],
    [{ style: 'own', lora: 'ink' }, 'kite, sumi', 0.3],
    [{ style: 'bare' }, 'kite, inkwash, dry brush', 0.65],
    [{ lora: 'ranged' }, 'kite', 0.6],
    [{ lora: 'guessed' }, 'kite', 1],
    [{ lora: 'in_shelved' }, 'kite', 1],
    [{ lora: 'wordy' }, 'kite, word0, word1, word2, word3, word4, word5, word6, word7', 1],
  ])('%j gives "%s" at %d', async (selection, positive, weight) => {
    expect(await preview(selection)).toMatchObject({ positive, loras: [{ weight }], warnings: [] });
  });

  it('are found by the name on its card, and its base model as people write it', async () => {
    expect((await preview({ prompt: 'kite', lora: 'ink **wash** @everyone:0.5' })).loras).toEqual([
      { name: file('ink'), weight: 0.5 },
    ]);
    for (const filter of ['query=sd1.5', 'base_model=sd15']) {
      const { items } = (await parts.troupe.get(`/api/v1/models?type=checkpoint&${filter}`)).body;
      expect(items.map(({ name }) => name)).toEqual([file('old')]);
    }
  });

  it('come from the server, for the first picture of a LoRA that is in no root', async () => {
    const [id] = await parts.troupe.generate({ prompt: 'kite', lora: 'remote', ...SIZE });
    await parts.troupe.job(id);
    expect(JSON.stringify(parts.comfy.submitted.at(-1).graph)).toContain('kite, misty');
  });

  it('are the same in troupe prompt, which has no home', SLOW, async () => {
    const flags = [
      '--json',
      '--seed',
      '1',
      '--checkpoint',
      file('alpha'),
      '--lora',
      `${file('ink')}, ${file('in_old')}`,
    ];
    const elsewhere = { TROUPE_HOME: join(folder, 'absent') };
    const { stdout } = await parts.troupe.run(['prompt', ...flags, 'kite'], elsewhere);
    const plan = await preview({ lora: 'ink, in_old' });
    expect(JSON.parse(stdout)).toEqual(plan);
    expect(plan.warnings).toEqual([expect.stringMatching(/in_old.*made for SD 1.5 and the checkpoint is Illustrious/)]);
  });
});

describe('autocomplete', () => {
  const among = (names) => names.filter((name) => /^in(k|_)/.test(name));

  it.each(['', 'in'])('puts what fits first and leaves out the excluded, for "%s"', async (lora) => {
    expect(among(await offered({ lora }))).toEqual(['ink', 'in_remote', 'in_old']);
    for (const beside of [{ checkpoint: 'old' }, { preset: 'early' }]) {
      expect(among(await offered({ ...beside, lora }))).toEqual(['in_old', 'in_remote', 'ink']);
    }
    expect(among(await offered({ checkpoint: 'half typ', lora }))).toHaveLength(3);
  });

  it("follows the member's default checkpoint", async () => {
    const who = general.join();
    await parts.discord.slash('prefs set', { checkpoint: 'old' }, who).reply();
    expect((await offered({ lora: 'in' }, who))[0]).toBe('in_old');
  });

  it.each([
    ['lora', ['mature', 'all_mature', 'worded']],
    ['checkpoint', ['base_mature', 'base_all_mature']],
    ['style', ['Marked', 'Wording']],
  ])('offers an adult %s only where that is allowed', async (option, adultOnly) => {
    const [there, here] = [await offered({ [option]: '' }, adult.who), await offered({ [option]: '' }, general.who)];
    expect(there.filter((name) => !here.includes(name)).sort()).toEqual(adultOnly.sort());
    expect(there.join()).not.toContain('shelved');
  });
});

describe.each([
  ['a LoRA', (name, prompt) => ({ prompt, lora: name })],
  ['a checkpoint', (name, prompt) => ({ prompt, checkpoint: `base_${name}` })],
  ['an embedding', (name, prompt) => ({ prompt: `${prompt}, embedding:emb_${name}` })],
])('the flags of %s', (_, using) => {
  it.each(['mature', 'all_mature'])('make %s adult', async (name) => {
    expect(await general.ask(using(name, 'kite'))).toMatch(/counts as adult content/);
    expect((await adult.imagine(using(name, 'kite')).image()).name).toMatch(/^SPOILER_/);
  });

  it('leave one with mild and mature samples alone', async () => {
    expect((await general.imagine(using('mixed', 'kite')).image()).name).not.toMatch(/^SPOILER_/);
    expect((await ask(using('mixed', 'nsfw'))).status).toBe(200);
  });

  it.each([
    ['likeness', /real people/],
    ['flagged', /minors/],
    ['mild_only', /minors/],
  ])('keep %s from anything sexual, even for the operator', async (name, reason) => {
    expect((await ask(using(name, 'kite'))).status).toBe(200);
    expect(await preview(using(name, 'nsfw'))).toEqual({
      code: 'content_refused',
      error: expect.stringMatching(reason),
    });
  });
});

it('judges trigger words, and a subject even when its word is cancelled', async () => {
  expect(await general.ask({ lora: 'worded' })).toMatch(/counts as adult content/);
  expect((await ask({ lora: 'subject' })).status).toBe(200);
  expect((await preview({ lora: 'subject', prompt: 'nsfw', negative: 'child' })).error).toMatch(/minors/);
});

it('judges a stored plan by the flags of today', async () => {
  const { message } = await general.imagine({ lora: 'later' }).image();
  write('lora', 'later', FLAGGED.mature);
  await parts.troupe.post('/api/v1/models/scan', {});
  await parts.troupe.program.until('the scan', async () => (await offered({ lora: 'later' })).length === 0);
  expect((await parts.discord.press(message, 'Upscale', general.who).reply('adult content')).ephemeral).toBe(true);
});

describe('/lora', () => {
  const card = (name, { who } = general, wanted = 'Weight') => parts.discord.slash('lora', { name }, who).reply(wanted);
  const spoilers = ({ components }) =>
    components[0].components.flatMap(({ accessory }) => (accessory?.media ? Boolean(accessory.spoiler) : []));

  it('shows what is known as plain text, without the description or adult tags', async () => {
    const [choice] = await parts.discord.autocomplete('lora', { name: 'ink' }).choices();
    const message = await card(choice.value);
    expect(message.ephemeral).toBe(true);
    expect(message.text.split('\n')).toEqual([
      '## Ink \\*\\*Wash\\*\\* @\u200beveryone',
      'ink.safetensors',
      '**Base model** Illustrious',
      '**Trigger words** inkwash, dry brush',
      '**Weight** 0.65',
      '**Tags** style',
    ]);
    expect(spoilers(message)).toEqual([false]);
    expect(spoilers(await card('ranged'))).toEqual([]);
  });

  it('hides a preview by its level, and spoilers a mature one', async () => {
    const shown = async (name, server, hide_previews_from) => {
      await server.set({ hide_previews_from });
      return spoilers(await card(name, server));
    };
    expect(await shown('rated', adult, 'X')).toEqual([true]);
    expect(await shown('rated', adult, 'R')).toEqual([]);
    expect(await shown('mixed', adult, 'XXX')).toEqual([]);
    expect(await shown('ink', general, 'PG')).toEqual([]);
    expect(await shown('rated', general, 'XXX')).toEqual([]);
    expect((await card('rated')).text).toContain('preview is hidden');
  });

  it.each([
    ['mature', 'not available here'],
    ['in_shelved', 'not available here'],
    ['inkk', 'Did you mean'],
  ])('has no card for %s', async (name, answer) => {
    expect((await card(name, general, answer)).ephemeral).toBe(true);
  });

  it.each([
    ['in_old', 'old', 'etching'],
    ['ranged', 'alpha', 'auburn hair'],
  ])('tries %s on %s', async (name, checkpoint, words) => {
    await parts.discord.press(await card(name), 'Try', general.who).image();
    const run = parts.comfy.runs.at(-1);
    expect([loadedBy(run), run.checkpoint]).toEqual([[name], file(checkpoint)]);
    expect(JSON.stringify(run.graph)).toContain(words);
  });
});
