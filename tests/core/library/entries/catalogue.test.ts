import { expect, it } from 'vitest';
import { catalogueOf, idsOf } from './open.js';

it('finds an entry by id, slug or name in any case, and prefers the id', async () => {
  const catalogue = await catalogueOf({
    'characters/a.json': { character_id: 'ana_(pilot)', character_name: 'Bo' },
    'characters/b.json': { character_id: 'bo', character_name: 'Bo Lind' },
  });
  const found = ['ANA_(Pilot)', 'ana_pilot', ' bo lind ', 'Bo', 'cy'].map((text) => catalogue.find('character', text));
  expect(found.map((entry) => entry?.id)).toEqual(['ana_(pilot)', 'ana_(pilot)', 'bo', 'bo', undefined]);
});

it('keys a checkpoint by its path with either slash', async () => {
  const catalogue = await catalogueOf({ 'checkpoints/x.json': { checkpoint_path: 'XL\\base-1.safetensors' } });
  expect(catalogue.find('checkpoint', 'xl\\BASE-1.safetensors')).toMatchObject({
    id: 'XL/base-1.safetensors',
    slug: 'XL_base_1_safetensors',
  });
});

it('gives colliding and empty slugs a digest of the id', async () => {
  const catalogue = await catalogueOf({
    'styles/1.json': { style_id: 'ink_(wet)' },
    'styles/2.json': { style_id: 'ink_wet' },
    'styles/3.json': { style_id: '水墨' },
  });
  expect(catalogue.list('style').map(({ slug }) => slug)).toEqual([
    expect.stringMatching(/^ink_wet_[\da-f]{8}$/),
    'ink_wet',
    expect.stringMatching(/^style_[\da-f]{8}$/),
  ]);
  for (const entry of catalogue.list('style')) expect(catalogue.find('style', entry.slug)).toBe(entry);
});

it('leaves a contested slug with the file that is named after it', async () => {
  const catalogue = await catalogueOf({
    'styles/ink_wet.json': { style_id: 'ink_[wet]' },
    'styles/other.json': { style_id: 'ink_(wet)' },
  });
  expect(catalogue.find('style', 'ink_wet').id).toBe('ink_[wet]');
});

it('reports a wildcard that prompt text names and the library lacks', async () => {
  const { problems } = await catalogueOf({
    'wildcards/Weather.txt': 'fog',
    'scenes/bay.json': { scene: { background: ['__weather__', '__tide__'] }, note: '__private__' },
    'presets/any.json': { scene: '__random__', prompt: '<lora:a__b__c:1>, __mood__' },
  });
  expect(problems.map(({ file, cause, type }) => [file, /"(.*?)"/.exec(cause)[1], type])).toEqual([
    ['scenes/bay.json', 'tide', 'dangling'],
    ['presets/any.json', 'mood', 'dangling'],
  ]);
});

it('keeps the file named after a repeated id, and reports the copy', async () => {
  const catalogue = await catalogueOf({
    'scenes/dock - Copy.json': { scene_id: 'Dock' },
    'scenes/dock.json': { scene_id: 'dock' },
    'styles/dock.json': {},
  });
  expect(idsOf(catalogue, 'scene')).toEqual(['dock']);
  expect(catalogue.problems).toEqual([
    { file: 'scenes/dock - Copy.json', cause: expect.stringContaining('scenes/dock.json'), type: 'duplicate' },
  ]);
});

it('reports each reference that names nothing, and keeps the entry', async () => {
  const catalogue = await catalogueOf({
    'clothing/cape.json': { outfit_name: 'Red Cape' },
    'characters/ana.json': {
      wardrobe: { winter: { top: 'parka' } },
      active_outfit: 'winter',
      defaults: { outfit: 'lost1' },
      assigned_outfit_ids: ['red cape', 'default', 'lost2'],
    },
    'looks/wet.json': { character_ids: ['ana', 'lost3'], character_id: 'lost4' },
    'presets/p.json': {
      character: { character_id: 'lost5', use_lora: false },
      outfit: ['cape', 'lost6'],
      scene: '__random__',
      style: 'Random',
      checkpoint: 'only-on-the-server.safetensors',
    },
  });
  expect(catalogue.problems.map(({ type, file, cause }) => [type, file, ...cause.match(/"[^"]+"/g)].join(' '))).toEqual(
    [
      'dangling characters/ana.json "defaults.outfit" "lost1"',
      'dangling characters/ana.json "assigned_outfit_ids" "lost2"',
      'dangling looks/wet.json "character_ids" "lost3"',
      'dangling looks/wet.json "character_id" "lost4"',
      'dangling presets/p.json "character" "lost5"',
      'dangling presets/p.json "outfit" "lost6"',
    ],
  );
  expect(idsOf(catalogue, 'preset')).toEqual(['p']);
});
