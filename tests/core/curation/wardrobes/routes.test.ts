import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';

const OLD = '{\n  // Made for the harbour series.\n  "mood": "calm",\n  "wardrobe": { "top": "linen shirt" }\n}\n';
const parts = sharedStage({
  discord: false,
  library: {
    'characters/ivo.json': { defaults: { outfit: 'smock' } },
    'characters/pia.json': { wardrobe: { summer: { top: 'sun dress' } } },
    'characters/old.json': OLD,
    'clothing/smock.json': { wardrobe: { top: 'grey smock' } },
    'clothing/parka.json': { outfit_name: 'Warm Parka', wardrobe: { top: 'red parka' } },
    'looks/dusk.json': { character_id: 'ivo', lora: { lora_name: 'dusk.pt' }, tags: ['dim'], look_name: 'At Dusk' },
    'looks/dawn.json': { character_id: 'old', positive: 'rosy' },
  },
});
const call = (method, path, body) => parts.troupe.request(method, `/api/v1/library/${path}`, body);
const text = (file) => readFileSync(join(parts.troupe.library, file), 'utf8');
const stored = (file) => JSON.parse(text(file));
const positive = async (selection) => (await parts.troupe.post('/api/v1/prompt/preview', selection)).body.positive;
const wearers = async (slug) =>
  (await call('GET', `outfits/${slug}/wearers`)).body.items.map(({ id, worn }) => [id, worn]);

it('assigns, switches and unassigns an outfit, and lists who wears it', async () => {
  await call('PUT', 'characters/ivo/outfits/Warm Parka');
  await call('PUT', 'characters/ivo/outfits/parka');
  expect(stored('characters/ivo.json').assigned_outfit_ids).toEqual(['parka']);
  expect(await wearers('parka')).toEqual([['ivo', false]]);

  const { body } = await call('PUT', 'characters/ivo/active-outfit', { outfit: 'parka' });
  expect(body.worn.outfit).toEqual({ id: 'parka', slug: 'parka', name: 'Warm Parka' });
  expect(await positive({ character: 'ivo' })).toContain('red parka');
  expect(await wearers('parka')).toEqual([['ivo', true]]);

  await call('DELETE', 'characters/ivo/outfits/parka');
  expect(await positive({ character: 'ivo' })).toContain('grey smock');
  expect(await wearers('parka')).toEqual([]);
  expect((await call('PUT', 'characters/ivo/active-outfit', { outfit: 'cloak' })).status).toBe(404);
});

it('adds, renames and deletes an embedded outfit, and the active one follows', async () => {
  const add = (name, wardrobe) => call('POST', 'characters/pia/embedded', { name, wardrobe });
  expect((await add('winter', { top: 'wool coat' })).status).toBe(201);
  expect((await add('WINTER')).status).toBe(409);
  expect((await add('top')).status).toBe(400);
  expect((await add('odd', { top: true })).body.error).toContain('wardrobe.odd.top');

  await call('PUT', 'characters/pia/active-outfit', { outfit: 'winter' });
  const { body } = await call('PATCH', 'characters/pia/embedded/winter', { name: 'frost' });
  expect(body).toMatchObject({ embedded: ['summer', 'frost'], worn: { embedded: 'frost' } });

  await call('DELETE', 'characters/pia/embedded/frost');
  expect(await positive({ character: 'pia' })).toContain('sun dress');
  expect((await call('DELETE', 'characters/pia/embedded/frost')).body.error).toContain('It has "summer"');
});

it('links a look to characters, and makes a character from it', async () => {
  expect((await call('PUT', 'looks/dusk/characters', { characters: ['pia', 'nobody'] })).status).toBe(404);
  await call('PUT', 'looks/dusk/characters', { characters: ['pia', 'IVO', 'ivo'] });
  expect((await call('POST', 'looks/dusk/characters')).body.id).toBe('at_dusk');
  expect(stored('characters/at_dusk.json')).toMatchObject({ lora: { lora_name: 'dusk.pt' }, tags: ['dim'] });
  expect(Object.entries(stored('looks/dusk.json'))[0]).toEqual(['character_ids', ['pia', 'ivo', 'at_dusk']]);
  expect((await call('POST', 'looks/dusk/characters')).status).toBe(409);
});

it('creates a character with a new, an existing or no outfit', async () => {
  const create = (character_name, outfit) =>
    call('POST', 'characters/with-outfit', { character: { character_name }, outfit });
  expect((await create('Noor', { wardrobe: { top: 'blue tunic' } })).body.worn.outfit.id).toBe('noor_outfit');
  expect(await positive({ character: 'noor' })).toContain('blue tunic');
  expect((await create('Tam', 'smock')).body.worn.outfit.id).toBe('smock');
  expect((await create('Uma')).body).toMatchObject({ worn: { outfit: null }, assigned: [] });
});

it.each([
  [{ character_id: 'ivo' }, { outfit_id: 'fresh' }, 409],
  [{ character_id: 'fresh', identity: 3 }, { outfit_id: 'fresh' }, 400],
  [{ character_id: 'fresh' }, { outfit_id: 'smock' }, 409],
  [{ character_id: 'fresh' }, 'cloak', 404],
])('leaves neither behind when %j with %j is refused', async (character, outfit, status) => {
  expect((await call('POST', 'characters/with-outfit', { character, outfit })).status).toBe(status);
  const files = ['characters', 'clothing'].flatMap((folder) => readdirSync(join(parts.troupe.library, folder)));
  expect(files).not.toContain('fresh.json');
});

it('migrates beside a running Troupe, after a backup', SLOW, async () => {
  const migrate = async (...flags) =>
    JSON.parse((await parts.troupe.run(['library', 'migrate', '--json', ...flags])).stdout);
  const before = await positive({ look: 'dawn', seed: 1 });
  const planned = await migrate('--dry-run');
  expect(planned.changed).toContainEqual({ file: 'characters/old.json', outfits: ['old_default'] });
  expect(text('characters/old.json')).toBe(OLD);
  expect(existsSync(join(parts.troupe.library, '.backups'))).toBe(false);

  const { changed, backup } = await migrate();
  expect(changed).toEqual(planned.changed);
  expect(text(`${backup}/characters/old.json`)).toBe(OLD);
  expect(text('characters/old.json')).toMatch(/harbour series.*"mood"/s);
  expect(text('characters/old.json')).not.toContain('wardrobe');
  expect(stored('looks/dawn.json')).toEqual({ character_ids: ['old'], positive: 'rosy' });
  expect(await positive({ look: 'dawn', seed: 1 })).toBe(before);
  expect((await call('POST', 'migrate')).body).toMatchObject({ changed: [], backup: null });
});
