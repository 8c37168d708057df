import { expect, it } from 'vitest';
import { parsePythonJson } from '../../../core/common/python-json.js';

it('reads bare NaN and Infinity as null, and leaves those words alone in strings', () => {
  const text = '{"a": [NaN, Infinity, -Infinity], "NaN": "say \\"NaN\\""}';
  expect(parsePythonJson(text)).toEqual({ a: [null, null, null], NaN: 'say "NaN"' });
});

it('still refuses broken JSON', () => {
  expect(() => parsePythonJson('{"a": NaN')).toThrow(SyntaxError);
});
