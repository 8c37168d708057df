import { expect, it } from 'vitest';
import { parsePythonJson } from '../../../../core/base/common/python-json.js';

it('reads bare NaN and Infinity as null, and leaves those words alone in strings', () => {
  const text = '{"a": [NaN, Infinity, -Infinity], "NaN": "say \\"NaN\\""}';
  expect(parsePythonJson(text)).toEqual({ a: [null, null, null], NaN: 'say "NaN"' });
});

it('still refuses broken JSON', () => {
  expect(() => parsePythonJson('{"a": NaN')).toThrow(SyntaxError);
});

it('ends a string at a quote that follows an escaped backslash', () => {
  expect(parsePythonJson('["C:\\\\", NaN, "NaN"]')).toEqual(['C:\\', null, 'NaN']);
});

it('refuses an unterminated string of a million escaped quotes', () => {
  expect(() => parsePythonJson(`[NaN, "${'\\"'.repeat(1_000_000)}`)).toThrow(SyntaxError);
});
