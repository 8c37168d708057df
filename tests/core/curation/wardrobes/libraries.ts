import fc from 'fast-check';
import { createContext } from '../../../../core/curation/wardrobes/wardrobe-data.js';
import { createCatalogue } from '../../../../core/library/entries/catalogue.js';
import { createEntry } from '../../../../core/library/entries/entry.js';
import { resolvePlan } from '../../../../core/planning/prompt/resolve-plan.js';

const CHARACTERS = ['ivo', 'ivo_winter', 'iv(o)', '初音'];
const KEYS = ['default', 'winter', 'Winter', 'gala night', 'winter_default', '冬'];
const OUTFITS = ['default', 'winter', 'ivo_winter', 'ivo_default', 'smock'];
const NAMES = [...new Set([...KEYS, ...OUTFITS, 'ivo winter', 'gone'])];

const name = fc.constantFrom(...NAMES);
const optional = (shape) => fc.record(shape, { requiredKeys: [], noNullPrototype: true });
const garment = fc.oneof(
  fc.nat(999).map((number) => `garment ${number}`),
  fc.constantFrom('', '{red|teal|grey} scarf', ['belt', 'sash']),
);
const garments = optional({ top: garment, gloves: garment, cape: garment });
const nested = fc.dictionary(fc.constantFrom(...KEYS), garments, { maxKeys: 3, noNullPrototype: true });
const fields = fc.subarray(['identity::hair', 'wardrobe::top', 'wardrobe::gloves', 'special::name']);
const lora = fc.nat(9).map((number) => ({ lora_name: `l${number}.pt`, lora_weight_min: 0.2, lora_weight_max: 1 }));
const character = optional({
  identity: fc.constant({ hair: 'grey bob', hands: 'ring' }),
  wardrobe: fc.oneof(
    garments,
    nested,
    fc.tuple(garments, nested).map(([flat, inner]) => ({ ...flat, ...inner })),
  ),
  active_outfit: name,
  defaults: optional({ outfit: name }),
  assigned_outfit_ids: fc.array(name, { maxLength: 2 }),
  default_fields: fields,
  lora,
});
const outfit = optional({ outfit_name: name, wardrobe: garments, default_fields: fields, lora });
const who = fc.constantFrom(...CHARACTERS);
const look = optional({ character_id: who, character_ids: fc.array(who, { maxLength: 2 }), lora });
const preset = fc.record({
  character: fc.constant('random'),
  outfit: fc.oneof(name, fc.array(name, { maxLength: 3 })),
});

const entries = (kind, ids, data) =>
  fc
    .dictionary(fc.constantFrom(...ids), data, { minKeys: kind === 'character' ? 1 : 0 })
    .map((all) => Object.entries(all).map(([id, rest]) => entryOf(kind, { [`${kind}_id`]: id, ...rest })));

export const library = fc
  .tuple(
    entries('character', CHARACTERS, character),
    entries('outfit', OUTFITS, outfit),
    entries('look', ['dusk'], look),
    entries('preset', ['one', 'two'], preset),
  )
  .map((kinds) => kinds.flat());

function entryOf(kind, data) {
  return createEntry(kind, `${kind}/${data[`${kind}_id`]}.json`, data);
}

export function afterWrites(before, writes) {
  const all = [...before];
  for (const { op, kind, slug, data, change } of writes) {
    const at = all.findIndex((entry) => entry.kind === kind && entry.id === slug);
    if (op === 'create') all.push(entryOf(kind, data));
    else all[at] = entryOf(kind, change(all[at].data));
  }
  return all;
}

export const catalogueOf = (all) => createCatalogue({ entries: all });

/** Each character in each outfit, each look and each preset. A name that was refused may become a new outfit's. */
export function selectionsIn(catalogue) {
  return [
    ...catalogue
      .list('character')
      .flatMap(({ id }) => [undefined, ...NAMES].map((outfit) => ({ character: id, outfit }))),
    ...['look', 'preset'].flatMap((kind) => catalogue.list(kind).map(({ id }) => ({ [kind]: id }))),
  ].filter((selection) => promptOf(selection, '0', catalogue) !== 'unknown_entry');
}

export function promptsOf(entries, selections, seed) {
  const catalogue = catalogueOf(entries);
  return selections.map((selection) => [selection, promptOf(selection, seed, catalogue)]);
}

function promptOf(selection, seed, catalogue) {
  try {
    const { positive, negative, face, hand, loras } = resolvePlan(selection, seed, createContext(catalogue));
    return { positive, negative, face, hand, loras };
  } catch (error) {
    if (error.code !== 'unknown_entry') throw error;
    return error.code;
  }
}
