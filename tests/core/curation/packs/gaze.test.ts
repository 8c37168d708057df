import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, expect, it } from 'vitest';
import { scratchFolder, writeFiles } from '../../../rig/scratch.js';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { outcomeOf, picture } from './samples.js';

const parts = sharedStage({
  discord: false,
  library: { 'scenes/pier.json': { scene: { background: 'my own pier' } } },
});
const stored = (file) => JSON.parse(readFileSync(join(parts.troupe.library, file), 'utf8'));
const importGaze = (folder, overwrite) =>
  outcomeOf(parts.troupe, parts.troupe.post('/api/v1/packs/import-gaze', { folder, overwrite }));
const coveredIds = () => {
  const own = new Sqlite(join(parts.troupe.home, 'troupe.db'), { readonly: true });
  const ids = own.prepare('SELECT entry_id FROM covers ORDER BY 1').pluck().all();
  own.close();
  return ids;
};

const outside = scratchFolder({ 'private.png': await picture('black') });
const gaze = scratchFolder({
  'data/characters/ivo.json': `\ufeff${JSON.stringify({ character_id: 'ivo_(harbour)', active_outfit: 'smock' })}`,
  'data/characters/broken.json': '{',
  'data/characters/none.json': {},
  'data/clothing/smock.json': { wardrobe: { top: 'grey smock' } },
  'data/clothing/parka.json': { wardrobe: { top: 'red parka' } },
  'data/looks/dusk.json': {},
  'data/scenes/pier.json': { scene: { background: 'their pier' } },
  'static/uploads/characters/ivo_harbour/gen_1.png': await picture('red'),
  'static/uploads/characters/ivo_harbour/gen_2.PNG': await picture('blue'),
  'static/uploads/outfits/smock/torn.png': 'not a picture',
});
mkdirSync(join(gaze, 'instance'));
// It stays open, as a running GAZE keeps it, so these rows are only in the -wal file.
const db = new Sqlite(join(gaze, 'instance/database.db'));
db.pragma('journal_mode = WAL');
db.exec(`
  CREATE TABLE "odd ""name" (character_id, SLUG, image_path, default_fields, active_outfit, assigned_outfit_ids);
  INSERT INTO "odd ""name" VALUES ('ivo_(harbour)', 'ivo_harbour', 'characters\\ivo_harbour\\gen_1.png',
    '["wardrobe::top"]', 'default', '["smock", "parka"]');
  CREATE TABLE outfit (slug, image_path, default_fields);
  INSERT INTO outfit VALUES ('smock', '../../../${outside.split(/[\\/]/).at(-1)}/private.png', 'null'),
    ('parka', 'linked/private.png', NULL);
  CREATE TABLE t3 (look_id, slug, image_path, character_id, character_ids);
  INSERT INTO t3 VALUES ('dusk', 'dusk', '${join(outside, 'private.png')}', 'ivo_(harbour)', '[]');
  CREATE TABLE settings (theme)`);
symlinkSync(outside, join(gaze, 'static/uploads/linked'), 'junction');
afterAll(() => db.close());

const snapshot = () =>
  readdirSync(gaze, { recursive: true }).map((file) => {
    const { mtimeMs, size } = statSync(join(gaze, file));
    return [file, mtimeMs, size];
  });

it('imports entries, settings, covers and images, reports each, and changes nothing there', async () => {
  const before = snapshot();
  const escapes = expect.stringMatching(/^failed: .*lies outside/);
  expect(await importGaze(gaze)).toEqual({
    'characters/broken.json': expect.stringMatching(/^failed: characters\/broken.json/),
    'characters/none.json': expect.stringMatching(/^failed/),
    'characters/ivo.json': 'added',
    'clothing/parka.json': 'added',
    'clothing/smock.json': 'added',
    'looks/dusk.json': 'added',
    'scenes/pier.json': expect.stringMatching(/^skipped: .*differs/),
    'cover of characters/ivo.json': 'added',
    'cover of clothing/smock.json': escapes,
    'cover of clothing/parka.json': escapes,
    'cover of looks/dusk.json': escapes,
    'static/uploads/characters/ivo_harbour/gen_1.png': 'added',
    'static/uploads/characters/ivo_harbour/gen_2.PNG': 'added',
    'static/uploads/outfits/smock/torn.png': expect.stringMatching(/^failed: This is no picture/),
  });
  expect(snapshot()).toEqual(before);
  expect(stored('characters/ivo_(harbour).json')).toEqual({
    character_id: 'ivo_(harbour)',
    active_outfit: 'smock',
    default_fields: ['wardrobe::top'],
    assigned_outfit_ids: ['smock', 'parka'],
  });
  expect(stored('looks/dusk.json').character_ids).toEqual(['ivo_(harbour)']);
  expect(stored('scenes/pier.json').scene.background).toBe('my own pier');
  expect(coveredIds()).toEqual(['ivo_(harbour)']);

  const { items } = (await parts.troupe.get('/api/v1/gallery?character=ivo_harbour')).body;
  expect(items).toHaveLength(2);
  const files = await Promise.all(
    items.map(async ({ id }) => (await parts.troupe.get(`/api/v1/gallery/${id}/image`)).bytes),
  );
  expect(files).toContainEqual(await picture('blue'));
});

it('adds nothing the second time, given the data folder, and overwrites only when asked', async () => {
  expect(Object.values(await importGaze(join(gaze, 'data'))).filter((line) => /^skipped/.test(line))).toHaveLength(8);
  expect(await importGaze(gaze, true)).toMatchObject({
    'scenes/pier.json': 'replaced',
    'clothing/smock.json': 'skipped: The library has it already.',
  });
  expect(stored('scenes/pier.json').scene.background).toBe('their pier');
  expect((await parts.troupe.get('/api/v1/gallery')).body.items).toHaveLength(2);
});

it('refuses a folder without entries, and imports nothing beside a damaged database', async () => {
  await expect(importGaze(outside)).rejects.toThrow(/400: .*has no data\/characters/);
  const damaged = scratchFolder({ 'data/styles/ink.json': {}, 'instance/database.db': 'x'.repeat(2000) });
  expect(await importGaze(damaged)).toMatch(/database cannot be read/);
  expect(readdirSync(parts.troupe.library)).not.toContain('styles');
});

it('works from the command line while Troupe is stopped', SLOW, async () => {
  await importGaze(gaze);
  await parts.troupe.stop();
  writeFiles(gaze, { 'data/styles/ink.json': {} });
  const { code, stdout } = await parts.troupe.run(['library', 'import', gaze]);
  expect(stdout).toContain('added    styles/ink.json');
  expect(stdout).toContain('Imported: 1. Skipped: 8. Failed: 6.');
  expect(code).toBe(1);
});
