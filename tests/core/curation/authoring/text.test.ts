import { expect, it } from 'vitest';
import { pageText } from '../../../../core/curation/authoring/page-text.js';
import { BadAnswer, objectsIn } from '../../../../core/curation/authoring/reply-json.js';
import { inertTags, separateSyntax } from '../../../../core/library/entries/syntax.js';
import { tagsOf } from '../../../../core/planning/prompt/tags.js';

function* jumbles(pieces) {
  let state = 7;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state;
  };
  for (let round = 0; round < 3000; round++) {
    yield Array.from({ length: next() % 12 }, () => pieces[next() % pieces.length]).join('');
  }
}

it('keeps a prompt’s syntax whole and apart from its words', () => {
  expect(separateSyntax('a {red|{tan|__hue__}} boat <lora:ink__v2:0.8> in {a} __weather__ embedding:soft {')).toEqual({
    words: 'a boat in {a} {',
    pieces: ['{red|{tan|__hue__}}', '<lora:ink__v2:0.8>', '__weather__', 'embedding:soft'],
  });
});

it('lets no syntax through, however it is pieced together', () => {
  expect(inertTags(['>_<, :|', '(smile:1.2)<lora:a,b:1>'])).toEqual(['>_<', ':|', '(smile:1.2)']);
  const pieces = ['<', 'lo', 'ra:', 'lora:', '>', '\0', '_', 'a', '{', '|', '}', 'embed', 'ding:', '[:', ':0.5]', ','];
  for (const text of jumbles(pieces)) {
    expect(tagsOf(inertTags(text).join(', ')).join(', ')).not.toMatch(/<lora:|embedding:|__|[{}]/);
  }
});

it('finds objects or a reason in any answer', () => {
  for (const text of jumbles(['{', '}', '"a"', ':', '"', '\\', '1', ',', '[', ']', '//', '\n', '{"a":1}'])) {
    let outcome: unknown;
    try {
      outcome = objectsIn(text).length > 0;
    } catch (error) {
      outcome = error instanceof BadAnswer;
    }
    expect(outcome).toBe(true);
  }
});

it('reduces a page to the words that it shows', () => {
  const page =
    '<!DOCTYPE html><STYLE>p{}</STYLE><!-- a > b --><p>Fog &amp; rain&#33; 1 < 2</p><svg/>ok<script>never closed';
  expect(pageText(page)).toBe('Fog & rain! 1 < 2 ok');
  for (const text of jumbles(['<p', '>', '<!--', '-->', '<script>', '</script', 'a', '&#x', 'd800;', '\0'])) {
    expect(pageText(text)).not.toMatch(/<p|<script|\p{Cc}|\p{Cs}/u);
  }
});
