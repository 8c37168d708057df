import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { inspect } from '../../../../core/comfy/inspect/inspect.js';
import { jpegWith, parametersText, pngChunk, pngWith, stealthPicture, webpWith } from '../../../rig/recipe-pictures.js';
import { graphWith, node, SAMPLES } from './samples.js';

const SEEDED = { seed: 7, numRuns: 1500 };
const MEGABYTE = 2 ** 20;
const parameters = parametersText();
const samples = Object.values(SAMPLES).map(([texts]) => texts);

function expectSound(recipe) {
  for (const number of [recipe.steps, recipe.cfg, recipe.width]) expect(number ?? 0).toSatisfy(Number.isFinite);
  expect(Object.values(recipe)).not.toContain(undefined);
  expect(recipe.seed ?? '0').toMatch(/^\d+$/);
  for (const text of [recipe.positive, recipe.sampler, recipe.model?.name]) expect(text ?? '').toBeTypeOf('string');
  for (const { weight } of recipe.loras) expect(weight).toBeTypeOf('number');
}

/** Damage may leave nothing to read, but a reader that gives up at the first scratch must not pass. */
async function expectSoundRecipes(pictures, leastShare) {
  let found = 0;
  const property = fc.asyncProperty(pictures, async (picture) => {
    const recipe = await inspect(picture);
    if (recipe) expectSound(recipe);
    if (recipe?.positive) found++;
  });
  await fc.assert(property, SEEDED);
  console.error(found / SEEDED.numRuns);
  expect(found / SEEDED.numRuns).toBeGreaterThan(leastShare);
}

it('survives changed bytes and truncation', async () => {
  const pictures = [
    ...samples.map((texts) => pngWith(texts)),
    pngWith({ parameters }, { type: 'zTXt' }),
    pngWith({ parameters }, { type: 'compressed iTXt' }),
    await jpegWith({ comment: parameters }),
    await webpWith({ comment: parameters, order: 'LE' }),
    await stealthPicture(parameters, { compressed: true }),
  ];
  for (const picture of pictures) expect(await inspect(picture)).toHaveProperty('positive');
  const edit = fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 255, 34)));
  const damaged = fc
    .tuple(
      fc.constantFrom(...pictures),
      fc.array(edit, { minLength: 1, maxLength: 6 }),
      fc.option(fc.nat(), { freq: 2 }),
    )
    .map(([picture, changes, cut]) => {
      const bytes = Buffer.from(picture);
      for (const [at, value] of changes) bytes[at % bytes.length] = value;
      return bytes.subarray(0, cut === null ? undefined : cut % bytes.length);
    });
  await expectSoundRecipes(damaged, 0.1);
});

it('survives any value in any place of the JSON', async () => {
  const odd = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(['sample', 0], ['yes', 0], ['__proto__', 0]));
  const damaged = fc.tuple(fc.constantFrom(...samples), fc.nat(90), odd).map(([texts, place, value]) => {
    let count = 0;
    const changed = JSON.stringify(texts, (key, own) => (key && count++ === place ? value : own));
    return pngWith(JSON.parse(changed));
  });
  await expectSoundRecipes(damaged, 0.8);
});

describe('limits', () => {
  const chain = (length, link) =>
    Object.fromEntries(Array.from({ length }, (_, at) => [`n${at}`, link([`n${at + 1}`, 0])]));

  it('does not inflate text beyond 4 MB', async () => {
    const padded = (size) => `${' '.repeat(size * MEGABYTE)}${parameters}`;
    expect(await inspect(pngWith({ parameters: padded(3) }, { type: 'zTXt' }))).toMatchObject({ steps: 20 });
    expect(await inspect(pngWith({ parameters: padded(4) }, { type: 'zTXt' }))).toBeUndefined();
    expect(
      await inspect(await stealthPicture(padded(4), { compressed: true, width: 256, height: 256 })),
    ).toBeUndefined();
  });

  it('gives up after 100,000 chunks', async () => {
    const png = pngWith({ parameters });
    const filler = Buffer.alloc(12 * 100_000, pngChunk('fiLl', Buffer.alloc(0)));
    expect(await inspect(Buffer.concat([png.subarray(0, 33), filler, png.subarray(33)]))).toBeUndefined();
  });

  it.each([
    ['throws', { prompt: graphWith(chain(1900, (images) => node('SaveImage', { images }))) }],
    [
      'would read one long text over and over',
      {
        prompt: graphWith(
          {
            ...chain(1900, (model) => node('LoraTagLoader', { model, text: ['tags', 0] })),
            tags: node('PrimitiveString', { value: '<lora:a:0>'.repeat(9000) }),
          },
          { model: ['n0', 0] },
        ),
      },
    ],
    ['has too many nodes', { prompt: graphWith(chain(2000, () => node('Note', {}))) }],
    ['meets broken JSON', { prompt: '{"1": {', invokeai_metadata: '{', generation_data: '[' }],
  ])('tries the next reader when one %s', async (_, texts) => {
    expect(await inspect(pngWith({ ...texts, parameters }))).toMatchObject({ generator: 'a1111', steps: 20 });
  });

  it('reads the rest of a graph that runs in circles or doubles its text at each node', async () => {
    const nodes = {
      ...chain(30, (next) => node('StringConcatenate', { string_a: next, string_b: next })),
      n12: node('PrimitiveString', { value: 'kite '.repeat(1000) }),
      yes: node('CLIPTextEncode', { text: ['n0', 0] }),
      loop: node('LoraLoader', { model: ['loop', 0], lora_name: 'ink' }),
      same: node('PrimitiveInt', { value: ['same', 0] }),
    };
    const recipe = await inspect(pngWith({ prompt: graphWith(nodes, { model: ['loop', 0], seed: ['same', 0] }) }));
    expect(recipe).toMatchObject({ steps: 12, loras: [{ name: 'ink' }] });
    expect([recipe.positive, recipe.seed]).toEqual([undefined, undefined]);
  });

  // Work that grows with the square of the length would take hours here.
  it.each(['\\"', '"', '[', ' ', '\n', '\0 ', '1', ', a: [', ': 1', '<lora:', '<lora:a:1>', ', seed: '])(
    'ends on a megabyte of %j',
    async (unit) => {
      const flood = unit.repeat(MEGABYTE / unit.length);
      for (const text of [`${flood}\nSteps: 2, Lora hashes: "${flood}"`, `Steps: 2, Size: ${flood}x`]) {
        const recipe = await inspect(pngWith({ prompt: `[NaN, "${flood}`, parameters: text }));
        expect(recipe).toMatchObject({ steps: 2 });
        expect(recipe.loras.length).toBeLessThanOrEqual(200);
      }
    },
  );
});
