import { win32 } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../../../../core/base/common/errors.js';
import { safeStem } from '../../../../core/models/civitai/placing.js';
import { referenceOf } from '../../../../core/models/civitai/source.js';

const parse = (url) => referenceOf({ url }, new URL('http://mirror.test'));

test.each([
  [' <https://www.Civitai.com/models/12/ink?modelVersionId=34> ', { modelId: 12, versionId: 34 }],
  ['civitai.green/models/12', { modelId: 12 }],
  ['http://mirror.test/api/v1/models/12', { modelId: 12 }],
  ['https://civitai.red/api/v1/model-versions/34', { versionId: 34 }],
  ['https://civitai.com/api/download/models/34?fp=fp16&token=a', { versionId: 34, traits: { fp: 'fp16' } }],
  ['urn:air:sdxl:lora:civitai:12@34', { modelId: 12, versionId: 34 }],
])('%s gives its ids', (url, expected) => {
  expect(parse(url)).toEqual(expected);
});

test.each(['civitai.com.other.test/models/1', 'civitai.com/images/1', 'civitai.com/models/1?modelVersionId=x', ''])(
  '"%s" is refused',
  (url) => {
    expect(() => parse(url)).toThrow(UserError);
  },
);

test('any text gives ids or a refusal, and any file name a harmless stem', () => {
  const piece = fc.constantFrom('civitai.com/', 'models/', '1', '?', '..', '\\', '/', 'con', ' ', ':', '\0', '\ud800');
  const texts = fc.array(fc.oneof(piece, fc.string({ unit: 'binary' }))).map((pieces) => pieces.join(''));
  fc.assert(
    fc.property(texts, (text) => {
      try {
        expect(parse(text).modelId).toBeGreaterThan(0);
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
      }
      const stem = safeStem(text);
      expect(win32.dirname(win32.join('C:\\root', stem))).toBe('C:\\root');
      expect(stem).not.toMatch(/^con(\.|$)|^\.|[. ]$|[<>:"|?*,\p{Cc}]/iu);
      expect(Buffer.byteLength(stem)).toBeLessThan(220);
    }),
    { seed: 7, numRuns: 1000 },
  );
});
