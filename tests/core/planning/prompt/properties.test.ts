import fc from 'fast-check';
import { expect, it } from 'vitest';
import { UserError } from '../../../../core/base/common/errors.js';
import { escapeBrackets } from '../../../../core/planning/prompt/brackets.js';
import { planner } from './planner.js';

const RUNS = { seed: 7, numRuns: 400 };
const PIECES = [
  ...'()(){}|[]<>:;,\\ \n-_a9',
  ...[':1.2', ':-4', ':nan', '16:9', '\\(', '__loop__', '<lora:', 'ink', 'embedding:', 'BREAK', '\ud83d', '\0'],
];
const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 40, size: 'max' });
const seed = fc.bigInt(0n, 2n ** 64n - 1n).map(String);
const FILES = {
  'wildcards/loop.txt': '(__loop__\n{a|b) __loop__ __loop__\nend\n',
  'characters/ivo.json': { identity: { hair: '{bun|bob} :)', hands: '(ring' } },
  'characters/pia.json': { lora: { lora_name: 'ink', lora_weight_min: -1, lora_weight_max: 1 } },
};
const { plan } = await planner(FILES, { models: { checkpoints: ['base.ckpt'], loras: ['ink.pt'] } });

function planOrRefusal(resolve, selection, chosenSeed = '1') {
  try {
    return resolve(selection, chosenSeed);
  } catch (error) {
    if (error instanceof UserError) return { refused: error.message };
    throw error;
  }
}

function isBalanced(prompt) {
  let depth = 0;
  for (const character of prompt.replace(/\\[()]/g, '')) {
    if (character === '(') depth++;
    if (character === ')' && --depth < 0) return false;
  }
  return depth === 0;
}

it('escapes brackets once, however often it is asked', () => {
  const escapesOnce = (input) => escapeBrackets(escapeBrackets(input)) === escapeBrackets(input);
  fc.assert(fc.property(text, escapesOnce), { ...RUNS, numRuns: 5000 });
});

it('gives balanced, well-formed prompts or a readable refusal for any text', () => {
  fc.assert(
    fc.property(text, text, seed, (prompt, negative, chosenSeed) => {
      const made = planOrRefusal(plan, { character: 'random', prompt, negative }, chosenSeed);
      const prompts = made.refused ? [] : [made.positive, made.negative, made.face, made.hand];
      expect(prompts.filter((each) => !isBalanced(each) || !each.isWellFormed() || each.includes('\0'))).toEqual([]);
    }),
    RUNS,
  );
});

it('gives the same plain JSON from another copy of the library', async () => {
  const reversed = Object.fromEntries(Object.entries(FILES).reverse());
  const [first, second] = [await planner(FILES), await planner(reversed)];
  fc.assert(
    fc.property(text, text, seed, (prompt, lora, chosenSeed) => {
      const selection = { character: 'random', prompt, lora };
      const stored = JSON.stringify(planOrRefusal(first.plan, selection, chosenSeed));
      expect(planOrRefusal(second.plan, selection, chosenSeed)).toEqual(JSON.parse(stored));
    }),
    RUNS,
  );
});

it.each([...new Set(PIECES), 'a(', '(a)', '{a|', ':1', ': '])('ends on %j repeated to the longest text', (piece) => {
  const long = piece.repeat(6000).slice(0, 6000);
  for (const key of ['prompt', 'lora']) {
    for (const value of [long, `(:${long})`]) {
      expect(JSON.stringify(planOrRefusal(plan, { [key]: value })).length).toBeLessThan(40_000);
    }
  }
});
