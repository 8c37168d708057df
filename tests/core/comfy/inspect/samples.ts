import { parametersText } from '../../../rig/recipe-pictures.js';

export const BIG_SEED = '18446744073709551615';

/** JSON in which the big seed is a bare number, as Python writes it. */
export const withBareSeed = (value) => JSON.stringify(value).replaceAll(`"${BIG_SEED}"`, BIG_SEED);

export const node = (class_type, inputs) => ({ class_type, inputs });

/** A plain graph, with more nodes and with other inputs for its sampler. */
export function graphWith(nodes = {}, sampler = {}) {
  return {
    load: node('CheckpointLoaderSimple', { ckpt_name: 'harbour.safetensors' }),
    yes: node('CLIPTextEncode', { text: 'a kite', clip: ['load', 1] }),
    no: node('CLIPTextEncode', { text: 'rain', clip: ['load', 1] }),
    canvas: node('EmptyLatentImage', { width: 640, height: 384 }),
    sample: node('KSampler', {
      ...{ seed: 5, steps: 12, cfg: 4.5, sampler_name: 'heun', scheduler: 'beta', denoise: 1 },
      ...{ model: ['load', 0], positive: ['yes', 0], negative: ['no', 0], latent_image: ['canvas', 0] },
      ...sampler,
    }),
    decode: node('VAEDecode', { samples: ['sample', 0], vae: ['load', 2] }),
    save: node('SaveImage', { images: ['decode', 0], filename_prefix: 'ComfyUI' }),
    ...nodes,
  };
}

const HASH = 'ab12cd34ef';
const KITE = { positive: 'a kite', negative: 'rain', steps: 12, cfg: 4.5 };
const inked = (lora_name) =>
  graphWith({ ink: node('LoraLoader', { lora_name, strength_model: 0.6, model: ['load', 0] }) }, { model: ['ink', 0] });
const resources = JSON.stringify([
  { type: 'checkpoint', modelVersionId: 11, modelName: 'Harbour' },
  { type: 'embed', weight: 1, modelVersionId: 12 },
  { type: 'lycoris', weight: -0.4, modelVersionId: 13, modelName: 'Ink, "wet"]' },
]);
const appended = JSON.stringify({
  loras: [
    { file_name: 'ink', hash: HASH, strength: 0.35, modelVersionId: 0 },
    { file_name: '', strength: 1.2, modelVersionId: 13, modelName: 'Chalk' },
    { file_name: 'glow', strength: 1, exclude: true },
  ],
  gen_params: { prompt: 'a kite', seed: 0, size: '640x384' },
});
const appendedLoras = [
  { name: 'ink', hash: HASH, weight: 0.35 },
  { title: 'Chalk', versionId: 13, weight: 1.2 },
];

/** Each tool's PNG texts, and the recipe in them. */
export const SAMPLES = {
  A1111: [
    {
      parameters: parametersText('a kite <lora:my ink.v1:0.7> <LoRA:chalk> <lora:glow:0.2:0.9>', 'rain <lora:no:1>', {
        ...{ Seed: BIG_SEED, 'Schedule type': 'Karras', 'Clip skip': 2, 'Model hash': HASH.toUpperCase() },
        ...{ 'Hires prompt': '"a \\"kite\\", Steps: 3"', 'Hires upscale': 2, 'Denoising strength': 0.4 },
        'Lora hashes': '"my ink.v1: 0123456789ab, wet, dry: ba9876543210"',
      }),
    },
    {
      ...{ generator: 'a1111', seed: BIG_SEED, steps: 20, scheduler: 'Karras', clipSkip: 2, width: 512, height: 768 },
      model: { name: 'harbour', hash: HASH },
      loras: [
        { name: 'my ink.v1', weight: 0.7, hash: '0123456789ab' },
        { name: 'chalk', weight: 1 },
        { name: 'glow', weight: 0.9, clipWeight: 0.2 },
        { name: 'wet, dry', weight: 1, hash: 'ba9876543210' },
      ],
    },
  ],
  'Additional Networks': [
    { parameters: parametersText('', '', { 'AddNet Model 1': `ink(${HASH})`, 'AddNet Weight A 1': 0.3 }) },
    { generator: 'a1111', positive: '', negative: '', loras: [{ name: 'ink', hash: HASH, weight: 0.3 }] },
  ],
  ComfyUI: [
    { prompt: withBareSeed(graphWith({}, { seed: BIG_SEED })).replace('"inputs"', '"is_changed":[NaN],"inputs"') },
    { generator: 'comfyui', ...KITE, seed: BIG_SEED, sampler: 'heun', scheduler: 'beta', width: 640, height: 384 },
  ],
  'Civitai text': [
    { parameters: parametersText('a kite', '', { Model: undefined, 'Civitai resources': resources }) },
    {
      generator: 'civitai',
      model: { versionId: 11, title: 'Harbour' },
      loras: [{ versionId: 13, title: 'Ink, "wet"]', weight: -0.4 }],
    },
  ],
  'Civitai graph': [
    { parameters: { ...inked('urn:air:sdxl:lora:civitai:3@13'), extraMetadata: '{"sampler":"Heun"}' } },
    { generator: 'civitai', ...KITE, sampler: 'Heun', loras: [{ modelId: 3, versionId: 13, weight: 0.6 }] },
  ],
  SwarmUI: [
    {
      prompt: graphWith(),
      parameters: {
        sui_image_params: { prompt: 'a gull', seed: 0, loras: ['art/ink', 'glow'], loraweights: ['0.6', '-1'] },
        sui_models: [{ name: 'art/ink.safetensors', param: 'loras', hash: `0x${HASH}` }],
      },
    },
    {
      ...{ generator: 'swarmui', positive: 'a gull', seed: '0' },
      loras: [
        { name: 'art/ink', weight: 0.6, hash: HASH },
        { name: 'glow', weight: -1 },
      ],
    },
  ],
  NovelAI: [
    {
      Software: 'NovelAI',
      Description: 'a kite',
      Comment: {
        uc: 'rain',
        steps: 12,
        scale: 4.5,
        v4_prompt: { caption: { char_captions: [{ char_caption: 'a gull' }] } },
      },
    },
    { generator: 'novelai', ...KITE, characters: ['a gull'] },
  ],
  InvokeAI: [
    {
      invokeai_metadata: {
        ...{
          positive_prompt: 'a kite',
          scheduler: 'heun',
          clip_skip: 1,
          model: { name: 'harbour', hash: `blake3:${HASH}` },
        },
        loras: [
          { model: { name: 'ink' }, weight: 0.75 },
          { lora: { model_name: 'glow' }, weight: 0 },
        ],
      },
    },
    {
      ...{ generator: 'invokeai', sampler: 'heun', clipSkip: 2, model: { name: 'harbour', hash: HASH } },
      loras: [
        { name: 'ink', weight: 0.75 },
        { name: 'glow', weight: 0 },
      ],
    },
  ],
  'InvokeAI 2': [
    { 'sd-metadata': { image: { prompt: [{ prompt: 'a kite [rain]', weight: 1 }], steps: 12, cfg_scale: 4.5 } } },
    { generator: 'invokeai', ...KITE },
  ],
  Dream: [
    { Dream: '"a kite [rain]" -s 12 -S 0 -W 640 -H 384 -C 4.5 -A k_lms' },
    { generator: 'invokeai', ...KITE, seed: '0', sampler: 'k_lms', width: 640 },
  ],
  Fooocus: [
    {
      parameters: {
        ...{ prompt: 'a kite', negative_prompt: 'rain', steps: 12, guidance_scale: 4.5, base_model: 'harbour' },
        ...{ resolution: '(640, 384)', loras: [['ink', 0.1, HASH]], lora_combined_1: 'ink.safetensors : 0.1' },
      },
    },
    { generator: 'fooocus', ...KITE, height: 384, loras: [{ name: 'ink', weight: 0.1, hash: HASH }] },
  ],
  'Fooocus text': [
    { fooocus_scheme: 'a1111', parameters: parametersText('a kite', '', { 'Lora weights': '"ink: 0.1"' }) },
    { generator: 'fooocus', loras: [{ name: 'ink', weight: 0.1 }] },
  ],
  RuinedFooocus: [
    { parameters: { Prompt: 'a kite', software: 'RuinedFooocus', loras: [[HASH, '0.5 - ink - v2.safetensors']] } },
    { generator: 'fooocus', positive: 'a kite', loras: [{ name: 'ink - v2.safetensors', weight: 0.5, hash: HASH }] },
  ],
  'Stability Matrix': [
    { prompt: inked('ink.pt'), 'parameters-json': { Sampler: 'Heun', ModelName: 'harbour', ModelVersionId: 11 } },
    {
      ...{ generator: 'stability-matrix', ...KITE, sampler: 'Heun', model: { name: 'harbour', versionId: 11 } },
      loras: [{ name: 'ink.pt', weight: 0.6 }],
    },
  ],
  'Tensor.Art': [
    {
      prompt: inked('EMS-1-EMS.safetensors'),
      generation_data: `${JSON.stringify({ seed: '-1', models: [{ type: 'LORA', modelFileName: 'ink', weight: 0.6, hash: HASH }] })}\0`,
    },
    { generator: 'tensorart', ...KITE, seed: '5', loras: [{ name: 'ink', weight: 0.6, hash: HASH }] },
  ],
  'LoRA Manager': [
    { parameters: `Recipe metadata: ${appended}` },
    { generator: 'lora-manager', positive: 'a kite', seed: '0', width: 640, loras: appendedLoras },
  ],
  'LoRA Manager after A1111': [
    { parameters: `${parametersText('a gull <lora:glow:1>')}\nRecipe metadata: ${appended}` },
    { generator: 'a1111', positive: 'a kite', steps: 20, model: { name: 'harbour' }, loras: appendedLoras },
  ],
};
