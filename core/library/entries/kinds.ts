import { z } from 'zod';
import {
  fileName,
  flag,
  number,
  numberFrom,
  section,
  slot,
  switchOrRandom,
  text,
  textOr,
  textSection,
  word,
} from './fields.js';

export const KIND_NAMES = [
  'character',
  'outfit',
  'look',
  'action',
  'scene',
  'style',
  'detailer',
  'checkpoint',
  'preset',
] as const;

export type Kind = (typeof KIND_NAMES)[number];

/** A field that names entries of another kind. */
export interface Reference {
  path: readonly string[];
  kind: Kind;
  /** A section of the same entry whose nested keys the field may name instead. */
  orKeyOf?: string;
  /** A value that names nothing in particular, so it never dangles. */
  placeholder?: RegExp;
}

export interface KindDescriptor {
  folder: string;
  /** As in API routes. */
  plural: string;
  idKey: string;
  nameKey: string;
  /** The id is a model's path: either slash means the same, and its slug keeps a `_` for each odd character. */
  idIsPath: boolean;
  /** Judges an entry's JSON. Its output is not used. */
  schema: z.ZodType;
  /** Sections of prompt text, each with its listed keys in prompt order. */
  sections: Readonly<Record<string, readonly string[]>>;
  hasLora: boolean;
  /** How many of them one picture can hold. */
  most: number;
  references: readonly Reference[];
}

type Definition = Partial<Omit<KindDescriptor, 'schema'>> & {
  /** Keys beside the id, the name, the sections and those that every kind has. */
  keys?: Record<string, z.ZodType>;
};

const MOST_PEOPLE = 4;
const SEVERAL = 10;
const WARDROBE = ['full_body', 'headwear', 'top', 'bottom', 'legwear', 'footwear', 'hands', 'gloves', 'accessories'];
const PRESET_SLOTS = ['character', 'outfit', 'look', 'action', 'scene', 'style', 'detailer'] as const;
export const COMMON_KEYS = { tags: textOr(section({ nsfw: flag })), default_fields: text, nsfw: flag, minor: flag };
const LORA = section({
  lora_name: fileName,
  lora_weight: number,
  lora_weight_min: number,
  lora_weight_max: number,
  lora_triggers: text,
});

export const KINDS: Record<Kind, KindDescriptor> = {
  character: describe('character', {
    most: MOST_PEOPLE,
    sections: {
      identity: ['base_specs', 'hair', 'eyes', 'hands', 'arms', 'torso', 'pelvis', 'legs', 'feet', 'extra'],
      defaults: ['expression', 'pose', 'scene', 'outfit'],
      styles: ['aesthetic', 'primary_color', 'secondary_color', 'tertiary_color'],
      wardrobe: WARDROBE,
    },
    keys: {
      participants: section({ orientation: text, solo_focus: flag }),
      wardrobe: section({}, textOr(textSection(WARDROBE))),
      assigned_outfit_ids: text,
      active_outfit: word,
    },
    references: [['active_outfit'], ['defaults', 'outfit'], ['assigned_outfit_ids']].map((path) => ({
      path,
      kind: 'outfit',
      orKeyOf: 'wardrobe',
      placeholder: /^default$/i,
    })),
  }),
  outfit: describe('outfit', { folder: 'clothing', most: MOST_PEOPLE, sections: { wardrobe: WARDROBE } }),
  look: describe('look', {
    keys: { positive: text, negative: text, character_ids: text, character_id: text },
    references: [
      { path: ['character_ids'], kind: 'character' },
      { path: ['character_id'], kind: 'character' },
    ],
  }),
  action: describe('action', {
    most: SEVERAL,
    sections: { action: ['full_body', 'additional', 'head', 'eyes', 'arms', 'hands'] },
  }),
  scene: describe('scene', {
    most: SEVERAL,
    sections: { scene: ['background', 'foreground', 'furniture', 'colors', 'lighting', 'theme'] },
  }),
  style: describe('style', {
    most: SEVERAL,
    keys: { negative: text },
    sections: { style: ['artist_name', 'artistic_style'] },
  }),
  detailer: describe('detailer', {
    most: SEVERAL,
    keys: { prompt: text, focus: section({ face: flag, hands: flag }) },
  }),
  checkpoint: describe('checkpoint', {
    idKey: 'checkpoint_path',
    idIsPath: true,
    hasLora: false,
    keys: {
      family: word,
      base_positive: text,
      base_negative: text,
      steps: numberFrom(1),
      cfg: numberFrom(0),
      sampler_name: word,
      scheduler: word,
      vae: fileName,
      width: numberFrom(1),
      height: numberFrom(1),
      clip_skip: number,
      v_prediction: flag,
      workflow: word,
      text_encoders: text.refine((files) => [files].flat().length <= 2, 'must list one or two files').optional(),
      text_encoder_type: word,
    },
  }),
  preset: describe('preset', {
    hasLora: false,
    keys: {
      ...Object.fromEntries(PRESET_SLOTS.map((kind) => [kind, slot])),
      checkpoint: slot,
      prompt: text,
      negative: text,
      lora: text,
      aspect: text,
      width: numberFrom(1),
      height: numberFrom(1),
      steps: numberFrom(1),
      cfg: numberFrom(0),
      sampler: word,
      scheduler: word,
      clip_skip: number,
      seed: word
        .refine(
          (seed) => typeof seed !== 'number' || Number.isSafeInteger(seed),
          'must be a whole number, in quotes when it has more than 15 digits',
        )
        .optional(),
      count: numberFrom(1),
      workflow: word,
      fields: textOr(section({}, switchOrRandom)),
    },
    // A checkpoint needs no entry, so that slot cannot dangle.
    references: PRESET_SLOTS.map((kind) => ({ path: [kind], kind, placeholder: /^(random|__random__|none)$/i })),
  }),
};

function describe(kind: Kind, { keys, ...own }: Definition): KindDescriptor {
  const descriptor = {
    folder: `${kind}s`,
    plural: `${kind}s`,
    idKey: `${kind}_id`,
    nameKey: `${kind}_name`,
    idIsPath: false,
    sections: {},
    hasLora: true,
    most: 1,
    references: [],
    ...own,
  };
  const schema = z.looseObject({
    [descriptor.idKey]: descriptor.idIsPath ? fileName : word,
    [descriptor.nameKey]: text,
    ...COMMON_KEYS,
    ...(descriptor.hasLora && { lora: LORA }),
    ...Object.fromEntries(Object.entries(own.sections ?? {}).map(([name, listed]) => [name, textSection(listed)])),
    ...keys,
  });
  return { ...descriptor, schema };
}

/** The kinds whose entries can load a LoRA. */
export const LORA_KINDS: readonly Kind[] = KIND_NAMES.filter((kind) => KINDS[kind].hasLora);
