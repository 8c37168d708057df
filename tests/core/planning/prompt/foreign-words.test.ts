import { expect, it } from 'vitest';
import { isForeign } from '../../../../core/planning/prompt/foreign-words.js';

it.each([
  'ein Fuchs schläft in einer Bibliothek',
  'un zorro dormido en una biblioteca',
  'un renard endormi dans une bibliothèque',
  'uma raposa dormindo numa biblioteca com velas',
  'gato negro',
  'лиса спит в библиотеке',
  '図書館で眠る狐, masterpiece',
  '도서관에서 잠든 여우',
  '猫',
])('takes "%s" for another language', (prompt) => expect(isForeign(prompt)).toBe(true));

it.each([
  'a fox asleep in a library',
  '1girl, solo, la signora, red dress, cowboy shot, outdoors',
  'a café in Los Angeles at night, in the style of art nouveau',
  'a neon sign that says "ラーメン"',
  'smile, (>ω<), <lora:水墨:0.7>',
  '',
])('takes "%s" for English', (prompt) => expect(isForeign(prompt)).toBe(false));
