import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { decodeText } from '../../../../core/base/common/decode-text.js';

it.each([
  ['utf-8', false],
  ['utf-8', true],
  ['utf-16le', false],
  ['utf-16le', true],
  ['utf-16be', false],
  ['utf-16be', true],
  ['windows-1252', false],
])('decodes %s (BOM: %s) and makes every line end LF', (encoding, addBOM) => {
  expect(decodeText(iconv.encode('café\r\n“€5”\rend\n', encoding, { addBOM }))).toBe('café\n“€5”\nend\n');
});

it('decodes an empty file', () => {
  expect(decodeText(Buffer.alloc(0))).toBe('');
});
