import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { UserError } from '../../../../core/base/common/errors.js';
import { documentIn, documentOf, factsOf } from '../../../../core/curation/recipes/document.js';
import { fingerprintOf, identityOf } from '../../../../core/curation/recipes/fingerprint.js';
import { samplingOf } from '../../../../core/curation/recipes/samplers.js';
import { sharedData, sharedDataAvailable } from '../../../rig/shared-data.js';

const SAMPLE = 'civitai/steampunk-2025-03.recipe.json';
const read = (text, encoding: BufferEncoding = 'utf8') => factsOf(documentIn(Buffer.from(text, encoding)));

it.each([
  [1, '1.0'],
  [0, '0.0'],
  [10, '10.0'],
  [0.8, '0.8'],
  [0.125, '0.12'],
  [0.375, '0.38'],
  [-0.625, '-0.62'],
  [2.675, '2.67'],
  [0.999, '1.0'],
  [-0.001, '-0.0'],
])('prints the weight %s as Python does', (weight, printed) => {
  expect(fingerprintOf([{ hash: 'AB', weight }])).toBe(`ab:${printed}`);
});

it('sorts a fingerprint by id as text, then by weight, and passes over what has no id', () => {
  const loras = [{ hash: 'b' }, { versionId: 9 }, { versionId: 10 }, { name: 'ink' }, { hash: 'b', weight: 2 }];
  expect(fingerprintOf(loras.map((lora) => ({ weight: 10, ...lora })))).toBe('10:10.0|9:10.0|b:2.0|b:10.0');
  expect(fingerprintOf([])).toBe('');
});

it('tells recipes apart by prompt, seed and LoRAs that have only a name', () => {
  const recipe = { generator: 'a1111' as const, positive: 'a kite', seed: '1', loras: [] };
  const changes = [{}, { positive: 'a boat' }, { seed: '2' }, { loras: [{ name: 'ink', weight: 1 }] }];
  expect(new Set(changes.map((change) => identityOf({ ...recipe, ...change }))).size).toBe(4);
  expect(identityOf({ ...recipe, generator: 'comfyui', positive: 'a\nkite' })).toBe(identityOf(recipe));
});

it.runIf(sharedDataAvailable(SAMPLE))("reads an early file of LoRA Manager's", () => {
  const { recipe, baseModel } = read(readFileSync(sharedData(SAMPLE), 'utf8'));
  expect(recipe).toMatchObject({
    steps: 30,
    cfg: 3.5,
    seed: '1472903449',
    width: 832,
    clipSkip: 2,
    sampler: undefined,
  });
  expect([baseModel, recipe.model.versionId, recipe.loras.length]).toEqual(['Flux.1 D', 691639, 7]);
});

it.each(['utf8', 'utf16le'] as const)('reads %s with a mark, a long seed and an excluded LoRA', (encoding) => {
  const loras = '[{"hash": "AA", "weight": "0.5"}, {"hash": "bb", "exclude": true},]';
  const { recipe } = read(`\ufeff{\r\n"loras": ${loras}, "gen_params": {"seed": 18446744073709551615}}`, encoding);
  expect([recipe.seed, fingerprintOf(recipe.loras)]).toEqual(['18446744073709551615', 'aa:0.5']);
});

it('reads or refuses any damaged document, and writes what it read', () => {
  const text =
    '{"title":"t","created_date":1,"tags":["a"],"loras":[{"file_name":"i","strength":1}],"gen_params":{"size":"8x8"}}';
  const insertion = fc.oneof(fc.string(), fc.json(), fc.constantFrom('e99', '-'));
  fc.assert(
    fc.property(fc.nat(text.length), fc.nat(6), insertion, (at, cut, inserted) => {
      let facts: ReturnType<typeof read>;
      try {
        facts = read(text.slice(0, at) + inserted + text.slice(at + cut));
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
        return;
      }
      expect(new Date(facts.createdAt).toISOString()).toMatch(/^\d{4}-/);
      expect(identityOf(factsOf(documentOf(facts.recipe)).recipe)).toBe(identityOf(facts.recipe));
    }),
    { seed: 7, numRuns: 1000 },
  );
});

it.each([
  ['Euler a', undefined, 'euler_ancestral', 'normal'],
  ['DPM++ 2M Karras', undefined, 'dpmpp_2m', 'karras'],
  ['DPM++ 2M', 'Automatic', 'dpmpp_2m', 'karras'],
  ['DPM++ 2M SDE', 'SGM Uniform', 'dpmpp_2m_sde', 'sgm_uniform'],
  ['DPM++ 2M SDE', 'Align Your Steps', 'dpmpp_2m_sde', undefined],
  ['UniPC', 'DDIM', 'uni_pc', 'ddim_uniform'],
  ['k_euler_ancestral', 'native', 'euler_ancestral', 'normal'],
  ['sample_dpmpp_2m', undefined, 'dpmpp_2m', 'normal'],
  ['dpmpp_2m_k', undefined, 'dpmpp_2m', 'karras'],
  ['euler_sgm_uniform', undefined, 'euler', 'sgm_uniform'],
  ['Euler SMEA Dy', undefined, undefined, undefined],
])('maps the sampler %s with %s', (written, type, sampler, scheduler) => {
  const samplers = ['euler', 'euler_ancestral', 'dpmpp_2m', 'dpmpp_2m_sde', 'uni_pc'];
  const schedulers = ['normal', 'karras', 'sgm_uniform', 'ddim_uniform'];
  expect(samplingOf({ sampler: written, scheduler: type }, { samplers, schedulers })).toMatchObject({
    sampler,
    scheduler,
  });
});
