import { describe, expect, it } from 'vitest';
import { idsOf, planner } from './planner.js';

const person = (name, orientation, identity, rest = {}) => ({
  character_name: name,
  participants: { orientation, solo_focus: true },
  identity,
  ...rest,
});
const { plan, refusal, outcomes } = await planner({
  'characters/ida.json': person(
    'Ida Marsh',
    '1F',
    { base_specs: '1girl, solo', hair: 'black hair', eyes: 'grey eyes' },
    {
      wardrobe: { top: 'oilskin' },
      defaults: { expression: 'smile' },
      lora: { lora_name: 'ida.safetensors', lora_triggers: 'idamarsh' },
    },
  ),
  'characters/ivo.json': person(
    'Ivo',
    '1M',
    { hair: 'black hair', eyes: 'green eyes' },
    { wardrobe: { top: 'jersey' } },
  ),
  'characters/una.json': person('Una', '1F', { hair: 'white hair' }),
  'characters/orb.json': { identity: { base_specs: 'floating robot' } },
  'characters/eli.json': person('Eli', '1M', { hair: 'red hair' }),
  'clothing/parka.json': { wardrobe: { top: 'red parka' }, lora: { lora_name: 'parka.safetensors' } },
  'looks/soaked.json': { positive: 'wet hair', character_ids: ['ivo'] },
  'actions/wave.json': { action: { arms: 'waving', additional: '(solo:1.2)' } },
  'styles/ink.json': { style: { artistic_style: 'ink wash' }, lora: { lora_name: 'ink.safetensors' } },
  'presets/pair.json': { character: 'ida, ivo' },
});
const regions = (selection) => plan(selection).subjects.map(({ region }) => region);
const PAIR = { character: 'ida, ivo' };

describe('on a model that reads tags', () => {
  it('each keeps their own hair, clothes and LoRA, and shares the rest', () => {
    const [left, right] = regions({ ...PAIR, style: 'ink', action: 'wave', prompt: 'fog' });
    expect(left.positive).toBe(
      '1girl, 1boy, female, ida, black hair, grey eyes, oilskin, smile, waving, idamarsh, fog, ink wash',
    );
    expect(right.positive).toBe('1girl, 1boy, male, ivo, black hair, green eyes, jersey, waving, fog, ink wash');
    expect([left.loras, right.loras]).toEqual([['ida.safetensors'], []]);
    expect([left.face, right.face]).toEqual(['ida, black hair, grey eyes, smile', 'ivo, black hair, green eyes']);
  });

  it('the whole prompt says black hair for both, and no pass covers both faces', () => {
    const { positive, face } = plan(PAIR);
    expect([positive.match(/black hair/g).length, face]).toEqual([2, '']);
    expect(plan({ ...PAIR, negative: 'black hair' }).positive).not.toContain('black hair');
  });

  it.each([
    ['ida, una', /^2girls, ida/, 4 / 3],
    [['ivo', 'orb', 'una'], /^1girl, 1boy, 1other, /, 16 / 9],
    ['ida, ivo, una, eli', /^2girls, 2boys, /, 21 / 9],
  ])('%s has the right head count and a wider shape', (character, start, ratio) => {
    const { positive, width, height } = plan({ character, prompt: 'solo' });
    expect(positive).toMatch(start);
    expect(positive).not.toMatch(/solo|hetero/);
    expect(width / height).toBeCloseTo(ratio, 0);
    expect(plan({ character, aspect: 'square' }).width).toBe(1024);
  });

  it("a name in the member's words refers to that character", () => {
    const [left, right] = regions({ ...PAIR, prompt: "ida angry, Ivo's red scarf, Ida hugging Ivo, tidal flat" });
    expect(left.positive).toMatch(/oilskin, angry, idamarsh, Ida hugging Ivo, tidal flat$/);
    expect(right.positive).toMatch(/jersey, red scarf, Ida hugging Ivo, tidal flat$/);
  });

  it('outfits go by position, and a look to the character that it is linked to', () => {
    const [left, right] = regions({ ...PAIR, outfit: 'none, parka', look: 'soaked' });
    expect([left.positive, right.positive]).toEqual([
      expect.stringMatching(/eyes, oilskin/),
      expect.stringMatching(/wet hair, red parka/),
    ]);
    expect(right.loras).toEqual(['parka.safetensors']);
  });

  it('a LoRA that the member types acts on the whole picture', () => {
    expect(regions({ ...PAIR, lora: 'ida.safetensors:0.4' })[0].loras).toEqual([]);
  });
});

it('on a model that reads prose, each has a clause and a place', () => {
  const { positive, subjects } = plan({
    ...PAIR,
    checkpoint: 'flux1-dev-fp8.safetensors',
    prompt: 'Ida hands Ivo a rope',
  });
  expect(positive).toMatch(
    /^The picture shows two people\. Ida Marsh is on the left\. Ida Marsh, a woman, has black hair.* Ivo is on the right\. Ivo, a man, has black hair.* He wears a jersey\. Ida hands Ivo a rope/,
  );
  expect(subjects).toEqual([{ id: 'ida' }, { id: 'ivo' }]);
});

it('a preset holds several, and random never draws one twice', () => {
  expect(idsOf('character')(plan({ preset: 'pair' }))).toBe('ida,ivo');
  expect(outcomes({ character: 'ida, random' }, idsOf('character'))).toEqual([
    'ida,eli',
    'ida,ivo',
    'ida,orb',
    'ida,una',
  ]);
});

it.each([
  [{ character: 'ida, ivo, una, eli, orb' }, /4 characters/],
  [{ character: 'ida', outfit: 'parka, parka' }, /more outfits than characters/],
  [{ character: 'ida, ivor' }, /Did you mean "Ivo"/],
])('%j is refused', (selection, reason) => {
  expect(refusal(selection).message).toMatch(reason);
});
