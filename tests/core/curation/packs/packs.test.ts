import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { readZip } from '../../../../core/base/zip/read-zip.js';
import { zipStream } from '../../../../core/base/zip/write-zip.js';
import { PACK_LIMITS } from '../../../../core/curation/packs/manifest.js';
import { textToImage } from '../../../rig/comfy/graphs.js';
import { writeFiles } from '../../../rig/scratch.js';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { cardPng, cardV2 } from '../../library/entries/cards.js';
import { outcomeOf, picture } from './samples.js';

const NEEDED = {
  'presets/evening.json': { look: 'dusk', scene: 'pier, mill', action: 'gone', checkpoint: 'base', lora: 'grain:0.4' },
  'looks/dusk.json': { character_ids: ['ivo'], positive: '__weather__' },
  'characters/ivo.json': { assigned_outfit_ids: ['parka'], lora: { lora_name: 'people\\ivo.pt' } },
  'clothing/parka.json': {},
  'clothing/default.json': { wardrobe: { top: 'plain shirt' } },
  'scenes/pier.json': {},
  'scenes/mill.json': {},
  'checkpoints/base.json': { workflow: 'plain' },
  'workflows/plain.json': textToImage({ checkpoint: 'base.safetensors', text: 'a pier' }),
  'wildcards/weather.txt': '__sky/tint__ fog\n',
  'wildcards/sky/tint.txt': 'amber\n',
};
const parts = sharedStage({
  discord: false,
  library: { ...NEEDED, 'scenes/attic.json': {}, 'wildcards/unused.txt': 'moss' },
});
const zipOf = (files) => buffer(zipStream(Object.entries(files).map(([name, content]) => ({ name, content }))));
const send = (zip, query = '') =>
  parts.troupe.post(`/api/v1/packs/import${query}`, zip, { 'content-type': 'application/zip' });
const importPack = (zip, query) => outcomeOf(parts.troupe, send(zip, query));
const text = (file) => readFileSync(join(parts.troupe.library, file), 'utf8');

it('takes a pack that was zipped again, and skips or overwrites as asked', async () => {
  const covers = [
    { kind: 'scene', id: 'pier', file: 'covers/pier.png' },
    { kind: 'scene', id: 'attic', file: '../../troupe.db' },
  ];
  const zip = await zipOf({
    'mine/pack.json': `\ufeff${JSON.stringify({ troupe_pack: 1, covers })}`,
    'mine/Scenes/pier.json': '{}',
    'mine/Scenes/attic.json': '{"scene_name": "Loft"}',
    'mine/wildcards/unused.txt': 'fern',
    'mine/covers/pier.png': await picture('teal'),
    'mine/notes.txt': 'passed over',
  });
  expect(await importPack(zip)).toEqual({
    'Scenes/pier.json': 'skipped: The library has it already.',
    'Scenes/attic.json': expect.stringContaining('differs'),
    'wildcards/unused.txt': expect.stringContaining('differs'),
    'cover of Scenes/pier.json': 'added',
    'cover of Scenes/attic.json': expect.stringContaining('lies outside'),
  });
  expect(text('wildcards/unused.txt')).toBe('moss');
  await importPack(zip, '?overwrite=true');
  expect([text('wildcards/unused.txt'), JSON.parse(text('scenes/attic.json')).scene_name]).toEqual(['fern', 'Loft']);
});

it('exports all that an entry refers to, and gives the same prompt once imported', SLOW, async () => {
  const { troupe } = parts;
  const asPng = { 'content-type': 'image/png' };
  await troupe.request('PUT', '/api/v1/library/scenes/pier/cover', await picture('teal'), asPng);
  const report = JSON.parse(
    (await troupe.run(['library', 'export', 'preset:evening', '-o', 'p.zip', '--json'])).stdout,
  );
  expect(report).toMatchObject({ covers: 1, loras: ['grain', 'people/ivo.pt'], missing: ['action gone'] });
  const names = await readZip(join(troupe.folder, 'p.zip'), PACK_LIMITS, async (files) =>
    files.map(({ name }) => name),
  );
  expect(names.sort()).toEqual([...Object.keys(NEEDED), 'covers/scenes/pier.png', 'pack.json'].sort());

  const prompt = async () =>
    JSON.parse((await troupe.run(['prompt', '--look', 'dusk', '--seed', '4', '--json'])).stdout);
  const before = await prompt();
  expect(before.positive).toContain('amber fog, plain shirt');
  for (const file of Object.keys(NEEDED)) rmSync(join(troupe.library, file));
  const { code, stdout } = await troupe.run(['library', 'import', 'p.zip']);
  expect([code, stdout]).toEqual([0, expect.stringContaining('Needs the LoRA people/ivo.pt')]);
  expect(await prompt()).toEqual(before);
});

it.each([
  [{ 'scenes/a.json': '{}' }, 400, 'no pack'],
  [{ 'pack.json': '{"troupe_pack": 2}' }, 400, 'newer Troupe'],
  [{ 'pack.json': '{"troupe_pack": 1, "covers": 3}' }, 400, '"covers"'],
  [{ 'pack.json': '{"troupe_pack": 1}', 'scenes/a.json': '{}', 'scenes/A.json': '{}' }, 400, 'twice'],
  [{ 'pack.json': ' '.repeat(PACK_LIMITS.manifestBytes + 1) }, 413, '8 MB'],
])('refuses bad pack %# and leaves nothing unpacked', async (files, status, words) => {
  // An earlier import tidies up only after it is done.
  const imports = join(parts.troupe.home, 'imports');
  await expect.poll(() => (existsSync(imports) ? readdirSync(imports) : [])).toEqual([]);
  expect(await send(await zipOf(files))).toMatchObject({ status, body: { error: expect.stringContaining(words) } });
  expect(readdirSync(imports)).toEqual([]);
});

it.each([
  ['scene:cellar', 404],
  ['ivo', 400],
  ['styles', 400],
])('refuses to export %s', async (choice, status) => {
  expect((await parts.troupe.post('/api/v1/packs/export', { entries: [choice] })).status).toBe(status);
});

it('does not replace a wildcard that a link gives a second path', async () => {
  const link = join(parts.troupe.library, 'wildcards/all');
  symlinkSync(join(parts.troupe.library, 'wildcards'), link, 'junction');
  const outcome = await importPack(
    await zipOf({ 'pack.json': '{"troupe_pack": 1}', 'wildcards/all/weather.txt': 'hail' }),
  );
  rmSync(link);
  expect(text('wildcards/weather.txt')).toBe(NEEDED['wildcards/weather.txt']);
  expect(outcome).toEqual({ 'wildcards/all/weather.txt': expect.stringContaining('differs') });
});

it('clears abandoned packs at a start, but not what the operator put beside them', async () => {
  const { troupe } = parts;
  const imports = join(troupe.home, 'imports');
  await troupe.stop();
  writeFiles(imports, { 'gaze/data/scenes/loft.json': {}, 'mine.zip': 'zip', '0abcdefghi0123456789/pack.json': {} });
  await troupe.start();
  expect(readdirSync(imports).sort()).toEqual(['gaze', 'mine.zip']);
});

it("makes styles of A1111's styles.csv, as Excel saves it, and a character of a card", async () => {
  const rows = [
    'Name,Prompt,Negative Prompt',
    '--- Film ---,,',
    'Still,"still of {prompt},\r\ngrain <lora:ink:0.5>","cartoon, flat"',
    'still,other,',
  ];
  await importPack(Buffer.from(`\ufeff${rows.join('\r\n')}`, 'utf16le'));
  const { body } = await parts.troupe.post('/api/v1/prompt/preview', {
    style: 'still',
    prompt: 'a mill',
    checkpoint: 'alpha',
  });
  expect(body).toMatchObject({ positive: 'still of a mill, grain', loras: [{ name: 'ink.safetensors', weight: 0.5 }] });
  expect([body.negative.startsWith('cartoon, flat'), text('styles/still_2.json')]).toEqual([
    true,
    expect.stringContaining('other'),
  ]);

  await importPack(
    await cardPng({ chara: cardV2({ name: 'Wren Ash', description: 'Appearance: green hair, amber eyes' }) }),
  );
  expect(text('characters/wren_ash.json')).toContain('green hair');
  expect((await send(Buffer.from('just words'))).body.error).toMatch(
    /not a zip archive, a character card or a styles.csv/,
  );
});
