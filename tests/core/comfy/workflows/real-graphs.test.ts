import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { splitNeed } from '../../../../core/comfy/client/inventory.js';
import { buildCustomGraph } from '../../../../core/planning/graph/custom/build-custom-graph.js';
import { needsOf } from '../../../../core/planning/graph/needs.js';
import { loadContentRules } from '../../../../core/planning/policy/content-rules.js';
import { sharedData, sharedDataAvailable } from '../../../rig/shared-data.js';
import { inventoryOf, planWith } from './fixtures.js';

const FOLDER = 'images/comfyui';

/** The text of the API graph in a picture, whichever chunk or tag holds it. */
function embeddedGraph(file) {
  const text = readFileSync(sharedData(`${FOLDER}/${file}`), 'utf8').replaceAll('\0', '');
  const rest = text.slice(text.search(/\{\s*"[\w:]+":\s*\{\s*"inputs"/));
  let depth = 0;
  for (const { 0: token, index } of rest.matchAll(/"(?:[^"\\]|\\.)*"|[{}]/g)) {
    depth += Number(token === '{') - Number(token === '}');
    if (depth === 0) return rest.slice(0, index + 1);
  }
}

function serverFor(plan) {
  const named = (wanted) =>
    needsOf(plan)
      .map(splitNeed)
      .flatMap(([category, name]) => (category === wanted ? name : []));
  const lists = {
    checkpoints: 'checkpoint',
    loras: 'LoRA',
    vaes: 'VAE',
    textEncoders: 'text encoder',
    upscalers: 'upscale model',
    samplers: 'sampler',
    schedulers: 'scheduler',
  };
  return inventoryOf(Object.fromEntries(Object.entries(lists).map(([list, category]) => [list, named(category)])));
}

const BASE = {
  positive: ['PositiveCLIP_Base'],
  negative: ['NegativeCLIP_Base'],
  seed: ['Sampler'],
  size: ['EmptyLatentImage'],
  steps: ['Sampler'],
  lora: ['CheckpointLoader_Base', 'CheckpointLoader_Base'],
};
const PLAIN = { positive: ['6'], negative: ['7'], seed: ['3'], size: ['5'], steps: ['3'], lora: ['4', '4'] };

describe.skipIf(!sharedDataAvailable(FOLDER))('graphs that other people made', () => {
  it.each([
    [
      'comfyui-anima.png',
      { positive: ['513'], negative: ['514'], seed: ['453'], size: [], steps: ['441'], lora: ['558', '559'] },
    ],
    ['comfyui-animated-webp.webp', BASE],
    ['comfyui-comfy-image-saver.png', BASE],
    ['comfyui-rgthree.png', { ...BASE, positive: ['7'] }],
    ['comfyui-save-image-extended.jpeg', BASE],
    ['comfyui-saveimage-plus.jpg', BASE],
    ['embedding_example.png', PLAIN],
    ['flux_depth_lora_example.png', { ...PLAIN, positive: ['23'], size: [], lora: ['31', undefined] }],
    ['flux_schnell_example.png', { ...PLAIN, negative: [], seed: ['25'], steps: ['17'], lora: ['12', undefined] }],
    ['img2img_cropped.png', { ...PLAIN, size: [] }],
    [
      'krea2.png',
      {
        positive: ['30:6'],
        negative: [],
        seed: ['30:3'],
        size: ['troupe_1'],
        steps: ['30:3'],
        lora: ['30:10', '30:11'],
      },
    ],
    ['lora_multiple.png', PLAIN],
    [
      'rgthree_advanced_metadata.png',
      {
        positive: ['356'],
        negative: ['357'],
        seed: ['354', '362'],
        size: ['355'],
        steps: ['362'],
        lora: ['353', '353'],
      },
    ],
    [
      'sdxl_refiner_prompt_example.png',
      { ...PLAIN, positive: ['6', '15'], negative: ['7', '16'], seed: ['10', '11'], steps: [] },
    ],
  ])('binds %s', async (file, expected) => {
    const selection = { negative: 'fog bank', width: 1328, height: 536, steps: 37, lora: 'mine.safetensors' };
    const draft = await planWith(embeddedGraph(file), selection, { seed: '424242' });
    const plan = loadContentRules().judge(draft, { adultAllowed: false });
    const { graph } = buildCustomGraph(plan, serverFor(plan), 'run');
    expect(plan.positive).toContain('a red fox');
    const holding = (test) => Object.keys(graph).filter((id) => Object.values(graph[id].inputs).some(test));
    const { model, clip } = Object.values(graph).find(({ inputs }) => inputs.lora_name === 'mine.safetensors').inputs;
    expect({
      positive: holding((value) => value === plan.positive),
      negative: holding((value) => String(value).endsWith(plan.negative)),
      seed: holding((value) => value === 424242),
      size: holding((value) => value === 1328),
      steps: holding((value) => value === 37),
      lora: [model[0], clip?.[0]],
    }).toEqual(expected);
    expect(plan.warnings).toHaveLength([expected.size, expected.steps].filter(({ length }) => length === 0).length);
  });
});
