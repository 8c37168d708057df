import type { Family } from './model.js';

/** The first match wins. They cover Civitai's names, kohya's `ss_base_model_version` and `modelspec.architecture`. */
const NAMES: readonly [RegExp, Family][] = [
  [/^(sd[ _-]?xl|stable-diffusion-xl|pony(?! ?v7)|illustrious|noob)/, 'sdxl'],
  [/^(sd[ _]?v?|stable-diffusion-v?)1/, 'sd1'],
  [/^(sd[ _]?v?|stable-diffusion-v?)2/, 'sd2'],
  [/^(sd[ _]?v?|stable-diffusion-v?)3/, 'sd3'],
  [/^flux[ ._-]?2/, 'flux2'],
  [/^flux/, 'flux'],
  [/^chroma/, 'chroma'],
  [/^hunyuan[ _-]?video/, 'hunyuan_video'],
  [/^wan/, 'wan'],
  [/^qwen/, 'qwen'],
  [/^lumina/, 'lumina'],
];

export const BASE_MODEL_OF: Record<Family, string> = {
  sd1: 'SD 1.5',
  sd2: 'SD 2.1',
  sdxl: 'SDXL 1.0',
  sd3: 'SD 3',
  flux: 'Flux.1 D',
  flux2: 'Flux.2 D',
  chroma: 'Chroma',
  hunyuan_video: 'Hunyuan Video',
  wan: 'Wan Video',
  qwen: 'Qwen',
  lumina: 'Lumina',
};

/** Families whose LoRAs can look like Flux's, so that a label may tell them apart. */
const FLUX_LIKE: readonly Family[] = ['flux2', 'chroma', 'hunyuan_video'];

export function familyOfBaseModel(name: string | null | undefined): Family | null {
  const spelled = name?.trim().toLowerCase() ?? '';
  return NAMES.find(([pattern]) => pattern.test(spelled))?.[1] ?? null;
}

/** Tensors come first, because trainers and uploaders mislabel. */
export function settleFamily(byTensors: Family | null, byLabel: Family | null): Family | null {
  return byTensors === 'flux' && byLabel && FLUX_LIKE.includes(byLabel) ? byLabel : (byTensors ?? byLabel);
}
