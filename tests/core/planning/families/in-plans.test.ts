import { expect, it } from 'vitest';
import { idsOf, planner } from '../prompt/planner.js';

const [OLD, PONY, UNKNOWN] = ['v1-5-pruned-emaonly', 'ponyDiffusionV6XL', 'mystery'].map(
  (name) => `${name}.safetensors`,
);
const LORAS = { 'etching.safetensors': 'sd1', 'gloss.safetensors': 'sdxl' };
const facts = (family) => ({ family, baseModel: family, triggers: [], strength: null, servers: [] });
const lora = (lora_name) => ({ lora: { lora_name } });
const library = { 'styles/etched.json': lora('etching.safetensors'), 'styles/glossy.json': lora('gloss.safetensors') };
const { plan, outcomes } = await planner(library, {
  models: { checkpoints: [OLD, PONY], loras: Object.keys(LORAS) },
  modelFacts: (type, file) => (type === 'lora' ? facts(LORAS[file]) : undefined),
});
const withEntry = async (entry, selection = {}) =>
  (await planner({ 'checkpoints/it.json': entry })).plan({
    prompt: 'kite',
    checkpoint: entry.checkpoint_path,
    ...selection,
  });

it.each([
  [OLD, { width: 512, steps: 20, cfg: 7, positive: 'kite' }],
  [PONY, { width: 1024, cfg: 7, positive: expect.stringMatching(/^score_9, .*rating_safe, kite$/) }],
  ['dreamshaperXL_v21TurboDPMSDE.safetensors', { width: 1024, steps: 6, cfg: 2 }],
  ['sdxl_lightning_4step.safetensors', { steps: 4, cfg: 1, scheduler: 'sgm_uniform' }],
  ['noobaiXLNAIXL_vPred10Version.safetensors', { vPrediction: true, sampler: 'euler', scheduler: 'normal' }],
  ['flux1-schnell-fp8.safetensors', { steps: 4, cfg: 1, scheduler: 'simple' }],
  [UNKNOWN, { width: 1024, steps: 25, cfg: 5, sampler: 'euler_ancestral', positive: 'kite', negative: '' }],
])('%s gets the settings of its family', async (checkpoint, expected) => {
  expect((await planner()).plan({ prompt: 'kite', checkpoint })).toMatchObject(expected);
});

it("an entry's values win over the family's, and the member's over both", async () => {
  const entry = { checkpoint_path: PONY, steps: 31, cfg: 3, base_positive: 'crisp' };
  expect(await withEntry(entry, { cfg: 9 })).toMatchObject({ steps: 31, cfg: 9, positive: 'crisp, kite' });
});

it('an entry corrects the family, and a correction that names none is reported', async () => {
  expect(await withEntry({ checkpoint_path: UNKNOWN, family: 'SD1 + LCM' })).toMatchObject({
    width: 512,
    sampler: 'lcm',
  });
  const { warnings } = await withEntry({ checkpoint_path: UNKNOWN, family: 'ponny' });
  expect(warnings).toEqual([expect.stringMatching(/ponny.*pony/)]);
});

it('random draws a style that fits the checkpoint, and a checkpoint that fits the LoRA', () => {
  expect(outcomes({ checkpoint: OLD, style: 'random' }, idsOf('style'))).toEqual(['etched']);
  expect(outcomes({ checkpoint: 'random', lora: 'gloss.safetensors' }, ({ checkpoint }) => checkpoint)).toEqual([PONY]);
  const pairs = outcomes(
    { checkpoint: 'random', style: 'random' },
    (each) => `${each.checkpoint} ${idsOf('style')(each)}`,
  );
  expect(pairs).toEqual([`${PONY} glossy`, `${OLD} etched`]);
});

it("an entry's LoRA of another family is left out, with a note", () => {
  expect(plan({ checkpoint: PONY, style: 'etched' })).toMatchObject({
    loras: [],
    warnings: [expect.stringMatching(/etched/)],
  });
});
