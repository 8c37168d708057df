import { expect, it } from 'vitest';
import { didYouMean, nearNames } from '../../../../core/base/common/near-names.js';

const NAMES = ['Mara Voss', 'Idris Okonjo', 'styles/inkwash_v2.safetensors'];

it.each([
  ['mara_vos', ['Mara Voss']],
  ['idriss', ['Idris Okonjo']],
  ['inkwsh_v2', ['styles/inkwash_v2.safetensors']],
  ['zeppelin', []],
  ['', []],
])('suggests for "%s"', (typed, expected) => {
  expect(nearNames(typed, NAMES)).toEqual(expected);
});

it('suggests at most three, the closest first', () => {
  expect(nearNames('coat', ['long rain coat', 'coats', 'rain coat', 'Coat'])).toEqual(['Coat', 'coats', 'rain coat']);
});

it('words the suggestions as a question, or says nothing', () => {
  expect(didYouMean(['a', 'b'])).toBe(' Did you mean "a" or "b"?');
  expect(didYouMean([])).toBe('');
});
