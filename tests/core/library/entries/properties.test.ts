import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { createCatalogue } from '../../../../core/library/entries/catalogue.js';
import { createEntry } from '../../../../core/library/entries/entry.js';
import { KIND_NAMES } from '../../../../core/library/entries/kinds.js';
import { parseEntry } from '../../../../core/library/entries/parse.js';
import { BrokenFile } from '../../../../core/library/entries/problem.js';

const RUNS = { seed: 2, numRuns: 300 };
const json = fc.jsonValue({ maxDepth: 4, stringUnit: 'grapheme' });

it('reads any JSON back the same, with comments and a trailing comma, in any Unicode encoding', () => {
  const encodings = fc.constantFrom('utf-8', 'utf-16le', 'utf-16be');
  const property = fc.property(json, encodings, fc.boolean(), (value, encoding, addBOM) => {
    const text = `// note\r\n{"mine": ${JSON.stringify(value, null, 1)}, /* end */ }`;
    const data = parseEntry('scene', iconv.encode(text, encoding, { addBOM }));
    expect(JSON.stringify(data)).toBe(JSON.stringify({ mine: value }));
  });
  fc.assert(property, RUNS);
});

it('either loads a damaged file or names one of its lines', () => {
  const keys = fc.constantFrom('lora', 'tags', 'wardrobe', 'identity', 'fields', 'outfit', 'seed', 'character_ids');
  const damage = fc.record({ at: fc.nat(200), cut: fc.nat(2), insert: fc.constantFrom('', '', '"', '\\', '{', '/*') });
  const property = fc.property(fc.constantFrom(...KIND_NAMES), fc.dictionary(keys, json), damage, (kind, data, hit) => {
    const whole = JSON.stringify(data, null, 1);
    const text = whole.slice(0, hit.at) + hit.insert + whole.slice(hit.at + hit.cut);
    try {
      const entries = [createEntry(kind, 'a.json', parseEntry(kind, Buffer.from(text)))];
      expect(createCatalogue({ entries }).list(kind)).toHaveLength(1);
    } catch (error) {
      if (!(error instanceof BrokenFile)) throw error;
      expect(text.split('\n')[error.line - 1]).toBeDefined();
    }
  });
  fc.assert(property, RUNS);
});

it('gives every entry a slug of its own, whatever the order of the files', () => {
  const ids = fc.array(fc.string({ unit: fc.constantFrom(...'aA_(.初音'), minLength: 1, maxLength: 3 }), {
    maxLength: 30,
  });
  const property = fc.property(fc.constantFrom('style', 'checkpoint'), ids, (kind, given) => {
    const entries = given.map((id, n) => createEntry(kind, `${n}.json`, { style_id: id, checkpoint_path: id }));
    const catalogue = createCatalogue({ entries });
    for (const entry of catalogue.list(kind)) {
      expect(entry.slug).toMatch(/^\w+$/);
      expect(catalogue.find(kind, entry.slug)).toBe(entry);
    }
    expect(createCatalogue({ entries: entries.toReversed() }).list(kind)).toEqual(catalogue.list(kind));
  });
  fc.assert(property, RUNS);
});
