import { expect, it } from 'vitest';
import { booleanOf, listOf, numberOf, sectionOf, textOf } from '../../../../core/library/entries/values.js';

it('reads text from a string or a list', () => {
  expect([' a\0 ', ['a', '', null, 2], {}, null, true].map(textOf)).toEqual(['a', 'a, 2', '', '', '']);
  expect(listOf('a, b')).toEqual(['a, b']);
});

it('reads decimal numbers only, and zero is one', () => {
  expect([0, ' 0.8 ', '-.5', '1e2'].map(numberOf)).toEqual([0, 0.8, -0.5, 100]);
  for (const value of ['', '0,8', '0x10', '1e999', null, true, [1]]) expect(numberOf(value)).toBeUndefined();
});

it('reads booleans, and leaves anything unclear unset', () => {
  expect([true, 'TRUE', 1, 'no', '0'].map(booleanOf)).toEqual([true, true, true, false, false]);
  for (const value of ['', 'perhaps', 2, null]) expect(booleanOf(value)).toBeUndefined();
});

it('reads anything but an object as an empty section', () => {
  expect([{ a: 1 }, ['a'], 'a', null].map(sectionOf)).toEqual([{ a: 1 }, {}, {}, {}]);
});
