import { expect, it } from 'vitest';
import { fold, truncate, wellFormed } from '../../../../core/base/common/text.js';

it('folds case, accents and punctuation, and keeps other scripts', () => {
  expect(fold(' Zoë__(Pilot)! 初音')).toBe('zoe pilot 初音');
});

it('drops NUL and replaces half an emoji', () => {
  expect(wellFormed('a\0b\ud83d')).toBe('ab\ufffd');
});

it('truncates within the limit and between emoji', () => {
  expect(['abcd', 'abcde', 'ab😀c'].map((text) => truncate(text, 4))).toEqual(['abcd', 'abc…', 'ab…']);
});
