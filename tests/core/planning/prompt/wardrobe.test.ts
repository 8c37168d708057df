import { expect, it } from 'vitest';
import { planner } from './planner.js';

const top = (text) => ({ wardrobe: { top: text } });
const NESTED = { winter: { top: 'parka' }, default: { top: 'shirt' } };
const OUTFITS = {
  'clothing/apron.json': { outfit_name: 'Work Clothes', ...top('apron') },
  'clothing/smock.json': { outfit_name: 'Work Clothes', ...top('smock') },
  'clothing/gala.json': { nsfw: true, ...top('gown') },
  'clothing/default.json': top('tunic'),
};

async function worn(character, selection = {}, files = OUTFITS) {
  const { plan } = await planner({ ...files, 'characters/ivo.json': character });
  const { positive, warnings } = plan({ character: 'ivo', prompt: 'x', ...selection });
  return { tags: positive.replace(/\(solo:1.2\), (ivo, )?|(, )?x$/g, ''), warnings };
}

it.each([
  ['the chosen outfit', { active_outfit: 'smock' }, { outfit: 'apron' }, 'apron'],
  ['the active outfit', { active_outfit: 'smock', defaults: { outfit: 'apron' } }, {}, 'smock'],
  ['defaults.outfit', { defaults: { outfit: 'apron' }, ...top('vest') }, {}, 'apron'],
  ['defaults.outfit when none is active', { active_outfit: 'default', defaults: { outfit: 'apron' } }, {}, 'apron'],
  ['a flat wardrobe', top('vest'), {}, 'vest'],
  ['the default of a nested wardrobe', { wardrobe: NESTED }, {}, 'shirt'],
  ['the first of a nested wardrobe with no default', { wardrobe: { winter: NESTED.winter } }, {}, 'parka'],
  ['an active nested outfit', { wardrobe: NESTED, active_outfit: 'winter' }, {}, 'parka'],
  ['a chosen nested outfit', { wardrobe: NESTED }, { outfit: 'WINTER' }, 'parka'],
  ['the default outfit when the wardrobe is blank', top(''), {}, 'tunic'],
  ['its own of two outfits with one name', { assigned_outfit_ids: ['smock'] }, { outfit: 'work clothes' }, 'smock'],
  ['its usual clothes for "none"', top('vest'), { outfit: 'none' }, 'vest'],
])('wears %s', async (_, character, selection, tags) => {
  expect(await worn(character, selection)).toEqual({ tags, warnings: [] });
});

it('names no clothes when there are none', async () => {
  expect(await worn({}, {}, {})).toEqual({ tags: '', warnings: [] });
});

it('dresses nobody when there is no character', async () => {
  expect((await planner(OUTFITS)).positive({ prompt: 'a hill' })).toBe('a hill');
});

it('falls through dangling references, with a warning for each', async () => {
  expect(await worn({ active_outfit: 'lost', defaults: { outfit: 'gone' }, ...top('vest') })).toEqual({
    tags: 'vest',
    warnings: [expect.stringContaining('"lost"'), expect.stringContaining('"gone"')],
  });
});

it('passes over a forbidden usual outfit without naming it, but resolves one that was asked for', async () => {
  expect(await worn({ active_outfit: 'gala' })).toEqual({
    tags: 'tunic',
    warnings: [expect.not.stringContaining('gala')],
  });
  expect((await worn({}, { outfit: 'gala' })).tags).toBe('gown');
});

it('refuses an unknown typed outfit, suggesting nested ones too and forbidden ones never', async () => {
  const { refusal } = await planner({ ...OUTFITS, 'characters/ivo.json': { wardrobe: NESTED } });
  expect(refusal({ character: 'ivo', outfit: 'wintre' })).toEqual({
    code: 'unknown_entry',
    message: 'There is no outfit called "wintre". Did you mean "winter"?',
  });
  expect(refusal({ outfit: 'galla' })).toEqual({ code: 'unknown_entry', message: expect.not.stringMatching(/"gala"/) });
});

it("applies a character's wardrobe fields to its usual clothes, wherever they are kept", async () => {
  const wardrobe = { top: 'vest', bottom: 'kilt' };
  const default_fields = ['wardrobe::bottom'];
  const files = { 'clothing/set.json': { wardrobe } };
  expect((await worn({ default_fields, wardrobe })).tags).toBe('kilt');
  expect((await worn({ default_fields, active_outfit: 'set' }, {}, files)).tags).toBe('kilt');
  expect((await worn({ default_fields }, { outfit: 'set' }, files)).tags).toBe('vest, kilt');
});
