import { expect, it } from 'vitest';
import { booleanOf, jsonIn, listOf, numberOf, objectOf, stringOf, textOf } from '../../../../core/base/common/loose.js';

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

it('reads anything but an object as an empty one', () => {
  expect([{ a: 1 }, ['a'], 'a', null].map(objectOf)).toEqual([{ a: 1 }, {}, {}, {}]);
});

it('reads a string strictly', () => {
  expect(stringOf(' a ')).toBe('a');
  for (const value of [' ', ['a'], 2, null]) expect(stringOf(value)).toBeUndefined();
});

it('reads JSON from a string, and leaves other values as they are', () => {
  expect(['{"a":NaN}', '<html>', { a: 1 }].map(jsonIn)).toEqual([{ a: null }, undefined, { a: 1 }]);
});
