import { expect, it } from 'vitest';
import { planner } from './planner.js';

const { plan, outcomes, positive, refusal } = await planner({
  'wildcards/weather.txt': 'rain\n{light|deep} snow\nbanned hail\n',
  'wildcards/day/mood.txt': 'calm __weather__\n',
  'wildcards/inked.txt': 'lines <lora:ink:0.4>\n',
  'wildcards/closed.txt': 'banned\n',
  'wildcards/stale.txt': 'old __gone__\n',
  'wildcards/loop.txt': 'again __loop__\n',
  'wildcards/burst.txt': `${'__burst__ '.repeat(50)}${'word '.repeat(500)}\n`,
  'characters/ivo.json': { identity: { hair: '{red|grey} hair <lora:hair:1>' } },
});

it('draws one option of each choice, nested or empty', () => {
  expect(outcomes({ prompt: '{a|{b|c}} kite{|s}' })).toEqual(
    ['a', 'b', 'c'].flatMap((word) => [`${word} kite`, `${word} kites`]),
  );
});

it.each(['{a|b', 'a|b}', '{{a}}', 'o__o, x__x, >__<'])('leaves %s as it is', (prompt) => {
  expect(positive({ prompt })).toBe(prompt);
});

it('fills wildcards within wildcards, never with a forbidden line', () => {
  expect(outcomes({ prompt: '__day/mood__' })).toEqual(['calm deep snow', 'calm light snow', 'calm rain']);
  expect(plan({ prompt: '__closed__' })).toMatchObject({ positive: '', warnings: [expect.stringContaining('closed')] });
});

it('resolves the negative prompt too, but loads no LoRA from it', () => {
  expect(outcomes({ negative: '{fog|mud}' }, ({ negative }) => negative)).toEqual(['fog', 'mud']);
  expect(plan({ negative: '__inked__' })).toMatchObject({
    negative: 'lines',
    loras: [],
    warnings: [expect.stringContaining('LoRA')],
  });
});

it('refuses an unknown typed wildcard, and warns of one inside a file', () => {
  expect(refusal({ prompt: '__wether__' })).toEqual({
    code: 'unknown_entry',
    message: 'There is no wildcard called "wether". Did you mean "weather"?',
  });
  expect(plan({ prompt: '__stale__' })).toMatchObject({ positive: 'old', warnings: [expect.stringContaining('gone')] });
});

it('moves LoRA tags into the chain, wherever they come from', () => {
  expect(plan({ prompt: 'owl <LoRA:-__weather__-:0.8:0.2>, __inked__, <lora:soft>' })).toMatchObject({
    positive: 'owl, lines',
    loras: [
      { name: '-__weather__-', weight: 0.2, clipWeight: 0.8 },
      { name: 'ink', weight: 0.4 },
      { name: 'soft', weight: 1 },
    ],
  });
});

it('stops at the depth limit', () => {
  const warnings = [expect.stringContaining('10 deep')];
  expect(plan({ prompt: '__loop__' })).toMatchObject({ positive: 'again '.repeat(10).trim(), warnings });
  expect(plan({ prompt: `${'{a|'.repeat(1400)}b${'}'.repeat(1400)}` })).toMatchObject({ warnings });
});

it('stops at the size limit', () => {
  const burst = plan({ prompt: '__burst__' });
  expect(burst.positive.length).toBeLessThanOrEqual(12_000);
  expect(burst.warnings).toContainEqual(expect.stringContaining('cut off'));
});

it("makes an entry's choice once for the picture and its face pass, and keeps LoRA tags out of both", () => {
  expect(outcomes({ character: 'ivo', prompt: 'x' }, (each) => `${each.positive} / ${each.face}`)).toEqual([
    '(solo:1.2), ivo, grey hair, x / ivo, grey hair',
    '(solo:1.2), ivo, red hair, x / ivo, red hair',
  ]);
  expect(plan({ character: 'ivo' })).toMatchObject({ loras: [], warnings: [expect.stringContaining('<lora:')] });
});
