// biome-ignore-all lint/suspicious/noTemplateCurlyInString: `${c}` is a variable of Dynamic Prompts.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { openLibrary } from '../../../../core/library/entries/library.js';
import { reviewLibrary } from '../../../../core/library/entries/review.js';
import { buildGraph } from '../../../../core/planning/graph/build-graph.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { inventoryOf } from '../../comfy/workflows/fixtures.js';
import { planner } from './planner.js';

const files = {
  'wildcards/tones/warm.txt': 'amber\nrust',
  'wildcards/tones/cool.txt': '\ufeffteal\r\n',
  'wildcards/weather.txt': '9::fog # only for harbours\nhail\n0::never',
  'wildcards/paint.txt': 'hull #ff8800',
  "wildcards/sailor's hats.txt": 'cap',
  'wildcards/Boats.YAML':
    'boats: {small: [dinghy, skiff], years: [1980]}\nsign:\n  - |\n    # a remark\n    ${word:plain} sign',
  'wildcards/birds.json': '{"birds": {"sea": ["tern"]}}',
  'wildcards/pack/top.txt': '__parts/mast__ and __sail__',
  'wildcards/pack/parts/mast.txt': 'mast with __flag__',
  'wildcards/pack/flag.txt': 'pennant',
  'wildcards/pack/sail.txt': 'jib',
  'wildcards/other/sail.txt': 'wrong sail',
  'styles/film.json': { style: { artistic_style: 'film still of {prompt}, grain' }, negative: 'cartoon' },
};
const models = {
  checkpoints: ['alpha.safetensors', 'flux1-dev-fp8.safetensors'],
  loras: ['ink.safetensors', 'glow.safetensors'],
  embeddings: ['bad\\EasyNegative'],
};
const modelFacts = (_, file) =>
  file === 'glow.safetensors' ? { triggers: [], strength: 0.7, clipStrength: 0.3 } : undefined;
const { plan, outcomes } = await planner(files, { models, modelFacts });
const share = (prompt, wanted) =>
  Array.from({ length: 400 }, (_, seed) => plan({ prompt }, String(seed)).positive).filter((text) => text === wanted)
    .length / 400;

describe('templates', () => {
  it.each([
    ['{2$$pears|plums}', ['pears, plums', 'plums, pears']],
    ['{1-2$$ and $$a|b}', ['a', 'a and b', 'b', 'b and a']],
    ['{-1$$a|b}', ['a', 'b']],
    ['{9$$-$$a|a}', ['a-a']],
    ['{2$$ or $$__tones/warm__}', ['amber or rust', 'rust or amber']],
    ['{2$$ $$2#__tones/warm__}', ['amber rust', 'rust amber']],
    ['{~a|0::b}', ['a']],
    ['__tones/*__', ['amber', 'rust', 'teal']],
    ['__**/co*l__', ['teal']],
    ['__tones/{warm|cool}__', ['amber', 'rust', 'teal']],
    ['${c=!{teal|amber}} ${c} hull ${c}', ['amber hull amber', 'teal hull teal']],
    ['${c={a|b}}${c}${c}', ['aa', 'ab', 'ba', 'bb']],
    ['${c=a}${c?=b}${c} ${d:e}', ['a e']],
    ['%{painting of ..., oil$$a {mill|pier}}', ['painting of a mill, oil', 'painting of a pier, oil']],
    ['__weather__', ['fog', 'hail']],
    ['__paint__ # a remark', ['hull #ff8800']],
    ["__sailor's hats__", ['cap']],
    ['__boats/small__ __boats/years__ __birds/sea__', ['dinghy 1980 tern', 'skiff 1980 tern']],
    ['__sign(word=red)__ __sign__', ['red sign plain sign']],
    ['__pack/top__', ['mast with pennant and jib']],
    ['<wildcard:tones/warm>', ['amber', 'rust']],
    ['<wc[2]:tones/*,not=teal>', ['amber rust', 'rust amber']],
    ['<random:a, 1-2>', ['1', '2', 'a']],
    ['<setvar[c]:<random:a|b>> <var:c> <repeat[2]:x><trigger>', ['a a x x', 'b b x x']],
    ['>_< :> {plain} costs ${5} a < b', ['>_< :> {plain} costs ${5} a < b']],
  ])('%s', (prompt, expected) => {
    expect(outcomes({ prompt })).toEqual(expected);
    expect(plan({ prompt }).warnings).toEqual([]);
  });

  it.each(['{0.9::fog|0.1::hail}', '__weather__'])('%s gives fog nine times in ten', (prompt) => {
    expect(share(prompt, 'fog')).toBeCloseTo(0.9, 1);
  });

  it('ends soon, and within the limits, however variables and repeats multiply', () => {
    const doubling = Array.from({ length: 9 }, (_, n) => `\${v${n + 1}=${`\${v${n}}`.repeat(9)}}`).join('');
    for (const prompt of [
      `\${v0=}${doubling}\${v9}`,
      '${a=${a}}${a}',
      `${'<repeat[99]:'.repeat(8)}x${'>'.repeat(8)}`,
    ]) {
      const { positive, warnings } = plan({ prompt });
      expect([positive.length <= 12_000, warnings.length > 0]).toEqual([true, true]);
    }
  });

  const words = fc.constantFrom('fog', 'a pier', 'teal, amber');
  const { template } = fc.letrec((tie) => ({
    template: fc
      .array(fc.oneof({ maxDepth: 3 }, words, tie('piece')), { minLength: 1, maxLength: 3 })
      .map((parts) => parts.join(' ')),
    piece: fc
      .tuple(fc.nat(9), fc.oneof({ maxDepth: 2 }, words, tie('template')), words)
      .map(
        ([kind, a, b]) =>
          [
            `{${a}|${b}}`,
            `{2$$${a}|3::${b}}`,
            `\${v=!${a}}\${v}`,
            `<random:${a}|${b}>`,
            '__tones/*__',
            `[${b}]`,
            `[${b}:${b}:0.4]`,
            `${a} BREAK ${b}`,
            `<segment:${a}>`,
            '<lyco:ink:1>',
          ][kind],
      ),
  }));

  it('lets no syntax through, and gives one seed one answer', () => {
    fc.assert(
      fc.property(template, fc.nat(), (prompt, seed) => {
        const { positive } = plan({ prompt }, String(seed));
        expect(positive).not.toMatch(/[{}<>[\]|$]|__|::|BREAK/);
        expect(plan({ prompt }, String(seed)).positive).toBe(positive);
      }),
      { seed: 20, numRuns: 300 },
    );
  });

  it('never fails on any jumble of it', () => {
    const piece = fc.constantFrom(
      ...'{ } | $$ ${ %{ = ! :: 2 - __ * < > : [ ] ( ) # AND random: wc: repeat[3]: fog , \\'.split(' '),
      ' ',
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 40 }), (pieces) => {
        const draw = () => plan({ negative: pieces.join('') }).negative;
        try {
          expect(draw()).toBe(draw());
        } catch (error) {
          expect(error.code, error.stack).toBe('unknown_entry');
        }
      }),
      { seed: 20, numRuns: 1000 },
    );
  });
});

describe('what has no equal in ComfyUI', () => {
  it.each([
    ['[fog], [[a] b]', '(fog:0.91), (a:0.83) (b:0.91)', undefined],
    ['\\[fog\\]', '[fog]', undefined],
    ['a [heron|crane]', 'a heron crane', /take turns/],
    ['[bud:rose:0.5], [fog:5], [hail::5]', 'rose, fog, hail', /"rose" was used throughout/],
    ['<fromto[0.5]:bud, rose>', 'rose', /throughout/],
    ['a mill BREAK fog', 'a mill, fog', /no BREAK/],
    ['a mill:1.2 AND fog', '(a mill:1.2), fog', /no AND/],
    ['a mill <segment:face>', 'a mill', /<segment>/],
    ['a ${colour} mill', 'a mill', /"colour" has no value/],
    ["a __mill's sails__", 'a', /not in the library/],
    ['(easynegative:0.8)', '(embedding:bad/EasyNegative:0.8)', undefined],
    ['a mill, embedding:gone', 'a mill', /no embedding called "gone"/],
  ])('%s', (prompt, positive, note) => {
    expect(plan({ prompt })).toMatchObject({
      positive,
      warnings: note ? expect.arrayContaining([expect.stringMatching(note)]) : [],
    });
  });

  it('leaves the brackets and punctuation of prose alone', () => {
    const prompt = '# Scene\n[0s-1.5s] A sign reads "SALT AND PEPPER" [cite: 36] at [12:30:05] (in red).';
    expect(plan({ prompt, checkpoint: 'flux1-dev-fp8' })).toMatchObject({ positive: prompt, warnings: [] });
    expect(plan({ prompt: 'A [bud:rose:0.5].', checkpoint: 'flux1-dev-fp8' }).positive).toBe('A rose.');
  });
});

it.each([
  [{ prompt: 'a <lyco:ink:0.8>' }, { weight: 0.8 }],
  [{ prompt: 'a <lora:ink:0.8:0.2>' }, { weight: 0.2, clipWeight: 0.8 }],
  [{ prompt: 'a <lora:ink:unet=0.5:te=0>' }, { weight: 0.5, clipWeight: 0 }],
  [{ lora: 'ink:0.8:0.2' }, { weight: 0.8, clipWeight: 0.2 }],
  [{ lora: 'glow' }, { weight: 0.7, clipWeight: 0.3 }],
  [{ lora: 'glow:1' }, { weight: 1 }],
  [{ prompt: 'a <lora:ink:0.8:lbw=OUTALL>' }, { weight: 0.8 }, 'without lbw'],
  [{ prompt: 'a <lora:ink:1:1:LBW=B11:0,0,A;A=0.;>' }, { weight: 1 }, 'without lbw'],
])('loads the LoRA of %j', (selection, weights, note = undefined) => {
  const planned = plan(selection);
  expect(planned.loras).toEqual([{ name: expect.any(String), ...weights }]);
  expect(planned.warnings).toEqual(note ? [expect.stringContaining(note)] : []);
  const inventory = inventoryOf({ ...models, samplers: [planned.sampler], schedulers: [planned.scheduler] });
  expect(buildGraph({ ...planned, warnings: [] }, inventory, 'run').graph.lora_1.inputs).toMatchObject({
    strength_model: weights.weight,
    strength_clip: weights.clipWeight ?? weights.weight,
  });
});

it("wraps the member's words in a style that has {prompt}, and adds its negative", () => {
  expect(plan({ style: 'film', prompt: 'a mill, fog' })).toMatchObject({
    positive: 'film still of a mill, fog, grain',
    negative: 'cartoon',
  });
  expect(plan({ style: 'film', prompt: 'a mill [old]', checkpoint: 'flux1-dev-fp8' }).positive).toBe(
    'film still of a mill [old], grain',
  );
});

it('names files that are not read, entries without text, and wildcards that name a missing one', async () => {
  const folder = scratchFolder({
    ...files,
    'wildcards/pack/lost.txt': '__nowhere__ __flag__',
    'wildcards/notes.md': 'x',
    'character/typo.json': {},
    'styles.csv': 'name,prompt',
    'locales/de.json': {},
    'scenes/blank.json': { background: 'a pier' },
  });
  const library = await openLibrary({ folder, db: ':memory:', log: console });
  const { problems, notes } = await reviewLibrary(folder, library.current()).finally(() => library.close());
  expect(problems).toMatchObject([{ file: 'wildcards/pack/lost.txt', cause: expect.stringContaining('"nowhere"') }]);
  expect(notes.map(({ type, file }) => `${type} ${file}`)).toEqual([
    'unread character/typo.json',
    'unread styles.csv',
    'unread wildcards/notes.md',
    'empty scenes/blank.json',
  ]);
});
