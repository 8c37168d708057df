import { describe, expect, it } from 'vitest';
import { planner } from './planner.js';

const { plan, positive } = await planner({
  'characters/wren.json': {
    character_id: 'wren',
    participants: { orientation: '1F' },
    identity: { base_specs: '1girl, solo, (pale skin:1.2), score_9', hair: 'long_silver_hair', eyes: '((green_eyes))' },
    defaults: { expression: 'calm smile', pose: 'standing', scene: 'harbour' },
    wardrobe: { top: 'white_blouse', accessories: 'bow_(weapon)' },
  },
  'characters/otto.json': { identity: { base_specs: 'A stooped clockmaker, who never hurries.' } },
  'styles/inked.json': { style: { artist_name: 'ann_example', artistic_style: 'ink wash' } },
});
const FLUX = { checkpoint: 'flux1-dev-fp8.safetensors' };

describe('for a model that reads prose', () => {
  it('entries become sentences, with no head count, weights, underscores or escapes', () => {
    const text = positive({ ...FLUX, character: 'wren', style: 'inked' });
    expect(text).toMatch(/^Wren, a woman, has pale skin, long silver hair and green eyes\. She wears a white blouse/);
    expect(text).toContain('The style is ink wash by ann example.');
    expect(text).not.toMatch(/1girl|solo|score|[_\\]|:1\.2|\(\(/);
  });

  it('a field that was written as a sentence stays one', () => {
    expect(positive({ ...FLUX, character: 'otto' })).toContain('A stooped clockmaker, who never hurries.');
  });

  it.each([
    'one in red armor, holding a shield, one in blue armor, holding a shield',
    'a sign (hand painted) that says "OPEN 9:30", [faded]',
  ])("the member's words pass as typed: %s", (prompt) => {
    expect(positive({ ...FLUX, prompt })).toBe(prompt);
    expect(positive({ ...FLUX, prompt, character: 'wren' })).toContain(prompt);
  });

  it('the content rules are given the tags that the sentences were made from', () => {
    expect(plan({ ...FLUX, character: 'wren' }).prose.asTags).toContain('score_9');
  });
});

it.each([FLUX, {}])("the member's expression and pose replace the character's own: %j", (model) => {
  expect(positive({ ...model, character: 'wren', prompt: 'a gull' })).toMatch(/calm smile/);
  const angry = positive({ ...model, character: 'wren', prompt: 'angry' });
  expect(angry).toContain('standing');
  expect(angry).not.toContain('smile');
  const sitting = positive({ ...model, character: 'wren', prompt: 'sitting on a crate' });
  expect(sitting).toContain('calm smile');
  expect(sitting).not.toContain('standing');
});
