import fc from 'fast-check';
import { expect, it } from 'vitest';
import { BrokenFile } from '../../../../core/library/entries/problem.js';
import { readCard } from '../../../../core/library/entries/read-card.js';
import { planner } from '../../planning/prompt/planner.js';
import { cardPng, cardV2, portrait } from './cards.js';

const json = (value) => Buffer.from(JSON.stringify(value));
const NOOR = { name: 'Noor', description: '{{char}} is a woman who maps rivers.\nHair: black, braided\nEyes: hazel' };

it.each([
  ['labelled lines', NOOR.description, 'black hair, braided hair, hazel eyes'],
  ['W++', '[Character("Noor") { Hair("black" + "long") Likes("maps") }]', 'black hair, long hair'],
  ['a list', "[Noor's body= tall, freckles; Noor's persona= shy]", 'tall, freckles'],
  [
    'prose',
    '{{char}} is kind. {{char}} has short grey hair. She loves the eyes of {{user}}.',
    'Noor has short grey hair',
  ],
])('finds the looks in %s', (_, description, looks) => {
  expect(readCard(json(cardV2({ name: 'Noor', description }))).looks).toBe(looks);
});

it("prefers the author's own picture prompt, without its LoRAs and wildcards", () => {
  const extensions = { sd_character_prompt: { positive: 'red cloak, <lora:x:1>, __hats__' } };
  expect(readCard(json(cardV2({ ...NOOR, extensions }))).looks).toBe('red cloak');
});

it('reads V1, UTF-16, and in a PNG the V3 card before the V2 one', async () => {
  expect(readCard(json({ ...NOOR, first_mes: 'Hello' })).name).toBe('Noor');
  expect(readCard(Buffer.from(`\ufeff${JSON.stringify(cardV2(NOOR))}`, 'utf16le')).name).toBe('Noor');
  const both = await cardPng({ Chara: cardV2(NOOR), ccv3: cardV2({ ...NOOR, name: 'Noor III' }, 'chara_card_v3') });
  expect(readCard(both).name).toBe('Noor III');
  expect(readCard(await portrait())).toBeUndefined();
});

it('a card in the library gives its looks, and neither its file name nor its catalogue tags', async () => {
  const { positive, plan } = await planner({
    'characters/main_noor_spec_v2.json': cardV2(NOOR),
    'characters/pip.png': await cardPng({ chara: cardV2({ name: 'Pip', description: 'Age: 12\nHair: red' }) }),
    'characters/only a picture.png': await portrait(),
  });
  expect(positive({ character: 'Noor', prompt: 'boat' })).toBe(
    '1girl, solo focus, Noor, black hair, braided hair, hazel eyes, boat',
  );
  expect(plan({ character: 'Pip' }).entries).toMatchObject([{ minor: true }]);
});

it('a PNG that is cut short is read whole, or refused in words', async () => {
  const png = await cardPng({ chara: cardV2(NOOR) });
  const outcomeAt = (length) => {
    try {
      return readCard(png.subarray(0, length))?.name;
    } catch (error) {
      return error instanceof BrokenFile ? 'refused' : error;
    }
  };
  expect(outcomeAt(png.length - 12)).toBe('Noor');
  fc.assert(
    fc.property(fc.nat(png.length), (length) => [undefined, 'Noor', 'refused'].includes(outcomeAt(length))),
    { seed: 1 },
  );
});
