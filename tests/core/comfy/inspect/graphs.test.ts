import { describe, expect, it } from 'vitest';
import { inspect } from '../../../../core/comfy/inspect/inspect.js';
import { parametersText, pngWith } from '../../../rig/recipe-pictures.js';
import { graphWith, node } from './samples.js';

const read = (nodes, sampler = {}, texts = {}) => inspect(pngWith({ prompt: graphWith(nodes, sampler), ...texts }));
const model = ['load', 0];
const INK = { name: 'ink', weight: 0.6, clipWeight: 0.3 };

describe('LoRA loaders', () => {
  const managed = [
    { name: 'ink', strength: '0.60', clipStrength: 0.3, active: true },
    { name: 'off', strength: 1, active: false },
  ];

  it.each([
    ['LoraLoader', { lora_name: 'ink', strength_model: 0.6, strength_clip: ['third', 0] }],
    ['LoraLoader|pysssss', { lora_name: { content: 'ink' }, strength_model: 0.6, strength_clip: 0.3 }],
    ['LoraLoaderLM', { text: '<lora:ink:0.6> <lora:off:1>', loras: { __value__: managed } }],
    ['Lora Loader (LoraManager)', { loras: managed }],
    ['LoraTagLoader', { text: 'a kite <lora:ink:0.6:0.3> <lora:off:0>' }],
    [
      'Power Lora Loader (rgthree)',
      {
        lora_1: { on: false, lora: 'off', strength: 1 },
        lora_2: { on: true, lora: 'ink', strength: 0.6, strengthTwo: 0.3 },
      },
    ],
    [
      'CR LoRA Stack',
      {
        ...{ switch_1: 'Off', lora_name_1: 'off', switch_3: 'On', lora_name_3: 'None' },
        ...{ switch_2: 'On', lora_name_2: 'ink', model_weight_2: 0.6, clip_weight_2: 0.3 },
      },
    ],
    [
      'LoRA Stacker',
      {
        input_mode: 'advanced',
        lora_count: 1,
        lora_name_1: 'ink',
        lora_wt_1: 1,
        model_str_1: 0.6,
        clip_str_1: 0.3,
        lora_name_2: 'off',
      },
    ],
    [
      'easy loraStack',
      {
        toggle: true,
        num_loras: 1,
        lora_1_name: 'ink',
        lora_1_model_strength: 0.6,
        lora_1_clip_strength: 0.3,
        lora_2_name: 'off',
      },
    ],
  ])('reads %s', async (type, inputs) => {
    const isStack = type.includes('Stack');
    const nodes = {
      third: node('Float Literal', { float: '0.3' }),
      lora: node(type, isStack ? inputs : { ...inputs, model }),
      apply: node('CR Apply LoRA Stack', { lora_stack: ['lora', 0], model }),
    };
    expect((await read(nodes, { model: [isStack ? 'apply' : 'lora', 0] })).loras).toEqual([INK]);
  });

  it('lists them in order, without those at zero, unwired or behind a switch', async () => {
    const nodes = {
      stack: node('Lora Loader Stack (rgthree)', {
        model,
        lora_01: 'a',
        strength_01: -2,
        lora_02: 'zero',
        strength_02: 0,
      }),
      b: node('LoraLoaderModelOnly', { model: ['stack', 0], lora_name: 'b', strength_model: 0.5 }),
      skipped: node('LoraLoader', { model: ['b', 0], lora_name: 'skipped' }),
      loose: node('LoraLoader', { model, lora_name: 'loose' }),
      choice: node('ComfySwitchNode', { switch: false, on_true: ['skipped', 0], on_false: ['b', 0] }),
      yes: node('CLIPTextEncode', { text: 'a kite <lora:only-text:1>' }),
    };
    expect((await read(nodes, { model: ['choice', 0] })).loras).toEqual([
      { name: 'a', weight: -2 },
      { name: 'b', weight: 0.5 },
    ]);
  });
});

it('reads an all-in-one loader, on its own and through a pipe', async () => {
  const load = node('Efficient Loader', {
    ...{ ckpt_name: 'harbour', clip_skip: -2, positive: 'a gull', negative: 'fog' },
    ...{ lora_name: 'ink', lora_model_strength: 0.6, lora_clip_strength: 0.3 },
    ...{ empty_latent_width: 320, empty_latent_height: 256 },
  });
  const recipe = {
    positive: 'a gull',
    negative: 'fog',
    clipSkip: 2,
    width: 320,
    model: { name: 'harbour' },
    loras: [INK],
  };
  const wires = { positive: ['load', 1], negative: ['load', 2], latent_image: ['load', 3] };
  expect(await read({ load }, wires)).toMatchObject(recipe);
  const pipe = {
    load: { ...load, class_type: 'easy a1111Loader' },
    settings: node('easy preSampling', { pipe: ['load', 0], steps: 7, seed: 0 }),
    sample: node('easy kSampler', { pipe: ['settings', 0] }),
  };
  expect(await read(pipe)).toMatchObject({ ...recipe, steps: 7, seed: '0' });
});

it('follows settings and text through the nodes that hold them', async () => {
  const nodes = {
    config: node('KSampler Config (rgthree)', { steps_total: 33, cfg: 2, sampler_name: 'lcm' }),
    7: node('Seed Generator', { seed: 0 }),
    subject: node('Text Multiline', { text: 'a gull' }),
    joined: node('StringConcatenate', { string_b: 'at sea', string_a: ['subject', 0], delimiter: ', ' }),
    skip: node('CLIPSetLastLayer', { clip: ['load', 1], stop_at_clip_layer: -2 }),
    yes: node('CLIPTextEncodeSDXL', { text_g: ['joined', 0], text_l: ['joined', 0], clip: ['skip', 0] }),
    no: node('ImpactWildcardEncode', { wildcard_text: '__weather__', populated_text: 'fog' }),
  };
  const wires = { seed: [7, 0], steps: ['config', 0], cfg: ['config', 2], sampler_name: ['config', 3] };
  expect(await read(nodes, wires)).toMatchObject({
    ...{ positive: 'a gull, at sea', negative: 'fog', seed: '0', steps: 33, cfg: 2, sampler: 'lcm', clipSkip: 2 },
  });
});

it('gathers a custom sampler, and takes the pass that runs first', async () => {
  const first = {
    noise: node('RandomNoise', { noise_seed: 77 }),
    ink: node('LoraLoader', { model, lora_name: 'ink', strength_model: 0.6, strength_clip: 0.3 }),
    guider: node('BasicGuider', { model: ['ink', 0], conditioning: ['yes', 0] }),
    sigmas: node('BasicScheduler', { model, steps: 4, scheduler: 'simple', denoise: 1 }),
    split: node('SplitSigmas', { sigmas: ['sigmas', 0], step: 2 }),
    first: node('SamplerCustomAdvanced', {
      noise: ['noise', 0],
      guider: ['guider', 0],
      sigmas: ['split', 0],
      latent_image: ['canvas', 0],
    }),
  };
  for (const save of [{}, { save: node('UnknownWriter', { pictures: ['decode', 0] }) }]) {
    expect(await read({ ...first, ...save }, { latent_image: ['first', 0] })).toStrictEqual({
      ...{ generator: 'comfyui', positive: 'a kite', seed: '77', steps: 4, scheduler: 'simple', denoise: 1 },
      ...{ width: 640, height: 384, model: { name: 'harbour.safetensors' }, loras: [INK] },
    });
  }
});

it.each([
  ['no', 'a kite'],
  ['second', 'a kite\nat dusk'],
])("tells a dual guider's baseline from a second prompt, given %s", async (middle, positive) => {
  const nodes = {
    second: node('CLIPTextEncode', { text: 'at dusk', clip: ['load', 1] }),
    pictured: node('ReferenceLatent', { conditioning: [middle, 0], latent: ['canvas', 0] }),
    guider: node('DualCFGGuider', { model, cond1: ['yes', 0], cond2: ['pictured', 0], negative: ['no', 0] }),
    sample: node('SamplerCustomAdvanced', { guider: ['guider', 0], latent_image: ['canvas', 0] }),
  };
  expect(await read(nodes)).toMatchObject({ positive, negative: 'rain' });
});

it("takes a prompt made at run time from the saver's text, unless that is about another render", async () => {
  const nodes = {
    llm: node('TextGenerate', { prompt: 'Describe a bird.', clip: ['load', 1] }),
    yes: node('CLIPTextEncode', { text: ['llm', 0] }),
  };
  const saved = (Seed) => ({ parameters: parametersText('a gull', '', { Seed, 'Model hash': 'ab12cd34ef' }) });
  expect(await read(nodes, {}, saved(5))).toMatchObject({
    positive: 'a gull',
    steps: 12,
    model: { hash: 'ab12cd34ef' },
  });
  expect(await read(nodes, {}, saved(0))).not.toHaveProperty('positive');
});
