export const GENERATORS = [
  'a1111',
  'civitai',
  'comfyui',
  'fooocus',
  'invokeai',
  'lora-manager',
  'novelai',
  'stability-matrix',
  'swarmui',
  'tensorart',
  'troupe',
] as const;

export type Generator = (typeof GENERATORS)[number];

/** A model file, by whichever of these the picture records. Civitai's pictures give ids and no file name. */
export interface RecipeModel {
  /** As the picture spells it: with or without folder and extension. */
  name?: string;
  /** Lower-case hex without a prefix. Its length hints at its kind: 8 AutoV1, 10 AutoV2, 12 AutoV3, 64 a whole digest. */
  hash?: string;
  /** Civitai's ids. */
  versionId?: number;
  modelId?: number;
  /** What Civitai calls the model, which is not a file name. */
  title?: string;
}

export interface RecipeLora extends RecipeModel {
  weight: number;
  /** Only where it differs from `weight`. */
  clipWeight?: number;
}

/** How a picture was made. Values are spelled as in the file, and what it does not record is absent. */
export interface Recipe {
  generator: Generator;
  /** Trimmed, with LF line ends. `<lora:…>` tags stay in, and are listed in `loras` too. */
  positive?: string;
  negative?: string;
  /** NovelAI's prompt for each character, which `positive` does not include. */
  characters?: string[];
  /** Decimal digits, because seeds go beyond 2^53. */
  seed?: string;
  steps?: number;
  cfg?: number;
  sampler?: string;
  scheduler?: string;
  /** Of the first pass, before any upscale. */
  width?: number;
  height?: number;
  /** Counted as A1111 does: 2 is the last layer but one. */
  clipSkip?: number;
  denoise?: number;
  model?: RecipeModel;
  loras: RecipeLora[];
}
