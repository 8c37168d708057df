import fc from 'fast-check';
import { expect, test } from 'vitest';
import { patchJson } from '../../../../core/curation/editing/patch-json.js';
import { parseLenientJson } from '../../../../core/library/entries/lenient-json.js';

const FILE = `// Drawn for the harbour set.
{
    "name": "Wren", // short for Wrenna
    "10": "ten",
    "2": "two",
    /* from another tool */
    "model": 12345678901234567890,
    "weight": 1.50,
    "tags": ["calm", "tall"]
}
`;
const data = parseLenientJson(FILE) as Record<string, unknown>;

test('only the changed value is rewritten', () => {
  expect(patchJson(FILE, { ...data, name: 'Robin' })).toBe(FILE.replace('"Wren"', '"Robin"'));
});

test('added and removed members take the layout of their neighbours', () => {
  expect(patchJson(FILE, { ...data, weight: undefined, tags: ['tall', 'kind'], lora: { lora_weight: 1 } })).toBe(
    FILE.replace('    "weight": 1.50,\n', '').replace(
      '["calm", "tall"]',
      '["tall", "kind"],\n    "lora": {\n        "lora_weight": 1\n    }',
    ),
  );
});

test('any text, however it is spaced and commented, reads as the new data', () => {
  const key = fc.constantFrom('a', 'b', 'c', '1', '20', '//', '__proto__');
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, 2, null, 'x', '/* , */'),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(key, tie('value'), { maxKeys: 4 }),
    ),
  }));
  const gaps = fc.array(fc.constantFrom('', ' ', '\n  ', ' // a, b\n', '/* ,\n// */'), { minLength: 1 });
  fc.assert(
    fc.property(fc.dictionary(key, value), fc.dictionary(key, value), gaps, (before, after, spaces) => {
      let count = 0;
      const gap = () => spaces[count++ % spaces.length];
      const text = JSON.stringify(before).replace(/"[^"]*"|[^\w"]/g, (token) => `${gap()}${token}${gap()}`);
      expect(JSON.stringify(parseLenientJson(patchJson(text, after)))).toBe(JSON.stringify(after));
      expect(patchJson(text, before)).toBe(text);
    }),
    { seed: 6, numRuns: 1000 },
  );
});
