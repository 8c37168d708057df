import { expect, it } from 'vitest';
import { lastRender, SMALL } from '../../../rig/rendered.js';
import { more } from '../../../rig/result-menu.js';
import { writeFiles } from '../../../rig/scratch.js';
import { sharedStage } from '../../../rig/stage.js';
import { homeWith, TAG_LIST } from './samples.js';

const library = {
  'characters/wren.json': {
    identity: { hair: 'long hiar', extra: 'she has a scar, best quality' },
    defaults: { expression: 'smiling', outfit: 'default' },
    wardrobe: { default: { top: 'oilskin cape' } },
    lora: { lora_triggers: 'wr3n' },
  },
};
const parts = sharedStage({ library, env: { TROUPE_ALLOW_ADULT: 'true' } });
const fill = () => homeWith(undefined, { TROUPE_HOME: parts.troupe.home });
const json = async (...args) => JSON.parse((await parts.troupe.run([...args, '--json'])).stdout);

async function infoOn(options) {
  const { message } = await parts.discord.slash('imagine', { ...SMALL, ...options }).image();
  return (await more(parts.discord, message, 'Info').reply('Positive')).text;
}

it('says how to get an index, works without one, and picks one up while it runs', async () => {
  const { troupe, discord } = parts;
  expect(await troupe.get('/api/v1/tags/search?query=cat')).toMatchObject({
    status: 503,
    body: { code: 'unavailable' },
  });
  expect(await troupe.run(['library', 'check', '--tags'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('troupe tags sync'),
  });
  await discord.slash('tags', { query: 'cat' }).reply('troupe tags import');
  expect(await discord.autocomplete('tags', { query: 'cat' }, 'query').choices()).toEqual([]);
  expect(await infoOn({ prompt: 'blue hiar' })).not.toContain('Did you mean');

  writeFiles(troupe.folder, { 'list.csv': TAG_LIST });
  expect(await json('tags', 'import', 'list.csv')).toMatchObject({ tags: 27 });
  expect((await troupe.get('/api/v1/tags/search?query=cat')).body[0].name).toBe('cat');
});

it('gives the same answers on the command line and over HTTP', async () => {
  const { troupe } = parts;
  fill();
  const answers = [
    await troupe.get('/api/v1/tags/search?query=hair%20NOT%20blue&limit=2'),
    await troupe.get('/api/v1/tags/suggest?partial=mik&category=artist'),
    await troupe.post('/api/v1/tags/validate', { tags: ['cat', 'smiling', 'blue hiar'] }),
  ].map(({ body }) => body);
  expect(answers).toMatchObject([
    [{ name: 'long_hair' }, { name: 'very_long_hair' }],
    [{ name: 'mikuri_lantern' }],
    { valid: ['cat'], replacements: { smiling: 'smile', 'blue hiar': 'blue_hair' } },
  ]);
  expect([
    await json('tags', 'search', 'hair', 'NOT', 'blue', '--limit', '2'),
    await json('tags', 'suggest', 'mik', '--category', 'artist'),
    await json('tags', 'validate', 'cat', 'smiling, blue hiar'),
  ]).toEqual(answers);
  expect((await troupe.get('/api/v1/tags/suggest?partial=a&limit=51')).status).toBe(400);
});

it('lists tags in Discord as a prompt wants them, without what the channel may not see', async () => {
  const { discord, troupe } = parts;
  fill();
  const reply = await discord.slash('tags', { query: 'd.va' }).reply('character, 1,100 posts');
  expect(reply.text).toContain(String.raw`d.va \\(overwatch\\)`);
  expect(reply.ephemeral).toBe(true);
  const offered = async (query) =>
    (await discord.autocomplete('tags', { query }, 'query').choices()).map(({ value }) => value);
  expect(await offered('hatsune mkiu')).toEqual(['hatsune_miku']);
  expect(await offered('nud')).toEqual([]);
  await discord.slash('tags', { query: 'nude' }).reply('No tag matches');
  expect((await troupe.get('/api/v1/tags/suggest?partial=nud')).body).toMatchObject([{ name: 'nude' }]);
});

it("offers spellings in Info for the member's own tags only, and leaves the prompt alone", async () => {
  fill();
  const prompt = 'blue hiar, a boat, red boat, high resolution, nudde';
  const text = await infoOn({ character: 'wren', prompt, negative: 'kitty ears' });
  expect(text.split('\n')).toContain('**Did you mean** blue hiar → blue hair, kitty ears → cat ears');
  expect(lastRender(parts.comfy).positive).toContain(prompt);
});

it('lints the library without failing it', async () => {
  fill();
  const file = 'characters/wren.json';
  expect(await json('library', 'check', '--tags')).toMatchObject({
    ok: true,
    tags: [
      { file, field: 'identity.hair', tag: 'long hiar', type: 'misspelt', replacement: 'long_hair' },
      { file, field: 'defaults.expression', tag: 'smiling', type: 'deprecated', replacement: 'smile' },
      { file, field: 'wardrobe.default.top', tag: 'oilskin cape', type: 'unknown' },
    ],
  });
});
