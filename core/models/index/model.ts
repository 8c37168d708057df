import type { FamilyFacts } from '../../planning/families/families.js';

export const MODEL_TYPES = ['lora', 'checkpoint', 'diffusion_model', 'embedding'] as const;
export type ModelType = (typeof MODEL_TYPES)[number];

export const MODEL_STATES = ['broken', 'unseen', 'offline', 'unhashed', 'unidentified', 'excluded'] as const;
export type ModelState = (typeof MODEL_STATES)[number];

/** Civitai's terms. Null where nothing is known. */
export interface Licence {
  allowNoCredit: boolean | null;
  /** Such as `Image`, `Rent` and `Sell`. Empty when none is allowed. */
  allowCommercialUse: string[] | null;
  allowDerivatives: boolean | null;
}

export interface ModelFlags {
  /** Depicts a real person. */
  poi: boolean;
  minor: boolean;
  sfwOnly: boolean;
  /** Civitai or the operator marks the model itself as meant for mature pictures. */
  nsfw: boolean;
  /** The union of its sample pictures' levels: 1 PG, 2 PG-13, 4 R, 8 X, 16 XXX, 32 blocked. 0 is unknown. */
  matureLevel: number;
}

export interface ModelPreview {
  path: string;
  /** One of the bits of `matureLevel`, or 0 when nobody has rated it. */
  level: number;
}

/** Never changed in place: a change makes a new object with the same `id`. Hashes are lower-case hex. */
export interface Model {
  /** Survives scans, restarts and a move made through Troupe. */
  id: string;
  type: ModelType;
  /** Relative to its root, with forward slashes and its extension, as prompts use it. */
  name: string;
  /** Null when only a server has it, as are `root` and `size`. */
  path: string | null;
  root: string | null;
  size: number | null;
  /** Its root could not be read at the last scan. */
  offline: boolean;
  displayName: string;
  /** In Civitai's words, such as `Illustrious`. */
  baseModel: string | null;
  /** Its architecture: models of one have the same tensors. Pony, Illustrious and NoobAI are `sdxl`. */
  family: string | null;
  clues: FamilyFacts['clues'];
  triggers: string[];
  /** The commonest captions of its training set: a hint, not for adding to prompts unasked. */
  trainingTags: string[];
  tags: string[];
  /** Recommended, as are the two below. */
  strength: number | null;
  clipStrength: number | null;
  strengthRange: [number, number] | null;
  /** Computed, or else taken from the sidecar. */
  sha256: string | null;
  /** Twelve digits, computed. */
  autov3: string | null;
  /** What the header or the sidecar says, which may be stale. */
  claimedAutov3: string | null;
  civitaiModelId: number | null;
  civitaiVersionId: number | null;
  licence: Licence;
  flags: ModelFlags;
  preview: ModelPreview | null;
  favourite: boolean;
  notes: string;
  excluded: boolean;
  /** Why the file cannot be loaded. */
  broken: string | null;
  /** What is wrong with a file beside it. */
  warning: string | null;
  /** Names of the ComfyUI servers that list it. */
  servers: string[];
}

export interface ModelHashes {
  sha256: string;
  /** Null unless the file is safetensors. */
  autov3: string | null;
}

/** A `.metadata.json` file in LoRA Manager's format. Keys that Troupe does not know are kept. */
export interface Sidecar {
  model_name?: string;
  base_model?: string;
  sha256?: string;
  preview_url?: string;
  preview_nsfw_level?: number;
  notes?: string;
  tags?: string[];
  favorite?: boolean;
  exclude?: boolean;
  /** JSON in a string. */
  usage_tips?: string;
  /** Civitai's answer for the version. Flags, licence and tags are read from its `model`. */
  civitai?: Record<string, unknown>;
  /** Troupe's own key: the operator's `poi`, `minor` and `nsfw`, which add to Civitai's. */
  content_flags?: Record<string, unknown>;
  [key: string]: unknown;
}

/** Returns the new sidecar, or changes the one that it was given. */
export type SidecarChange = ((sidecar: Sidecar) => Sidecar) | ((sidecar: Sidecar) => void);

/** Whether a level, or a union of levels, goes beyond PG-13. */
export function isMatureLevel(level: number): boolean {
  return level >= 4;
}
