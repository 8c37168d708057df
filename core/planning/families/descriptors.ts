import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { z } from 'zod';
import { packagePath } from '../../base/common/package-path.js';

const pattern = z.string().transform((source) => new RegExp(source));

const tensorRule = z.strictObject({
  /** Some tensor has a name like this, and these first and last dimensions where they are given. */
  has: pattern,
  rows: z.int().optional(),
  columns: z.int().optional(),
  /** No tensor has a name like this. */
  lacks: pattern.optional(),
});

const settings = z
  .strictObject({
    /** Of the square that the model was trained on. */
    side: z.int().positive(),
    steps: z.int().positive(),
    cfg: z.number().positive(),
    sampler: z.string(),
    scheduler: z.string(),
    vPrediction: z.boolean(),
  })
  .partial();

const quality = z
  .strictObject({
    first: z.string(),
    last: z.string(),
    /** The model's own word for a picture that is safe for work. */
    safe: z.string(),
    negative: z.string(),
  })
  .partial();

/** How something is recognised. Labels and file names are matched as lower-case words, such as `flux 1 d`. */
const signs = {
  id: z.string().regex(/^[a-z0-9._-]+$/),
  name: z.string(),
  /** Any one of them is enough. */
  tensors: z.array(tensorRule).default([]),
  /** Civitai's base model, or what a trainer wrote into the header. */
  label: pattern.optional(),
  file: pattern.optional(),
  /** File names that look like it and are something else. */
  unless: pattern.optional(),
  settings: settings.optional(),
};

/** A variant has what its parent has, but for what it states itself and `variantUnknown`. */
const traits = z.strictObject({
  ...signs,
  /** It stands for several models that one workflow would not suit. */
  variantUnknown: z.boolean().default(false),
  reads: z.enum(['tags', 'prose']).optional(),
  /** Where an architecture comes in sizes, a LoRA fits only its own. */
  loraSize: z.string().optional(),
  quality: quality.optional(),
  /** Ids from `tunings.json`. */
  tunings: z.array(z.string()).optional(),
});

const variant: z.ZodType<Variant> = traits.extend({ variants: z.lazy(() => z.array(variant)).optional() });

const architecture = traits.extend({
  variants: z.array(variant).optional(),
  /** What the index shows when a model has no label. */
  baseModel: z.string(),
  reads: z.enum(['tags', 'prose']),
  modelOnlyLoras: z.boolean().default(false),
  /** Its text encoder is a language model that knows more than English. */
  multilingual: z.boolean().default(false),
  /** An architecture whose tensor names its LoRAs share, so that only a label tells them apart. */
  loraLooksLike: z.string().optional(),
});

/** Further training that changes how a model is sampled, whichever variant it started from. */
const tuning = z.strictObject(signs);

export type Signs = z.infer<typeof tuning>;
export type TensorRule = z.infer<typeof tensorRule>;
export type Variant = z.infer<typeof traits> & { variants?: Variant[] };
export type Architecture = z.infer<typeof architecture>;
export type FamilySettings = z.infer<typeof settings>;
export type QualityWords = z.infer<typeof quality>;

const read = (name: string): string => readFileSync(packagePath('data', 'families', `${name}.json`), 'utf8');
const texts = { families: read('families'), tunings: read('tunings') };

/** The first match wins, here and among variants, so one that borrows another's names comes before it. */
export const ARCHITECTURES: readonly Architecture[] = z.array(architecture).parse(JSON.parse(texts.families));
export const TUNINGS: readonly Signs[] = z.array(tuning).parse(JSON.parse(texts.tunings));
/** Changes with the descriptors, so that the index knows to read its files' headers again. */
export const DESCRIPTORS_STAMP: number = crc32(texts.families + texts.tunings);

/** The variant itself, then all below it. */
export function withVariants(parent: Variant): Variant[] {
  return [parent, ...(parent.variants ?? []).flatMap(withVariants)];
}
