import { z } from 'zod';
import { wellFormed } from '../../base/common/text.js';
import { MAX_LORA_WEIGHT } from '../../planning/prompt/lora-text.js';
import { LIMITS } from '../../planning/prompt/selection.js';

const MAX_DRAWN = 10;
const MAX_LISTED = 50;

const text = z.string().trim().min(1).max(LIMITS.name).overwrite(wellFormed);
const texts = z.array(text).max(MAX_LISTED).default([]);
const sides = { include: texts, exclude: texts };
const weight = z.number().min(-MAX_LORA_WEIGHT).max(MAX_LORA_WEIGHT);
const count = z.number().int().min(1).max(MAX_DRAWN);
const isOrdered = ({ min, max }: { min: number; max: number }): boolean => min <= max;
const ORDER_RULE = 'min must not be above max';

export const poolNameSchema = z
  .string()
  .regex(/^[a-zA-Z][\w-]{0,49}$/, 'Use up to 50 letters, digits, _ and -, beginning with a letter')
  .toLowerCase();

export const filtersSchema = z.strictObject({
  base_models: texts.describe('Any of these, such as Illustrious, or a whole family such as sdxl'),
  tags: z.strictObject(sides).prefault({}),
  folders: z.strictObject(sides).prefault({}).describe('Paths from the LoRA root, with their subfolders'),
  names: z
    .strictObject({ ...sides, regex: z.boolean().default(false).describe('RE2 syntax, in place of plain text') })
    .prefault({})
    .describe('Parts of the file name or the display name'),
  licence: z
    .strictObject({ no_credit: z.boolean().default(false), selling: z.boolean().default(false) })
    .prefault({})
    .describe('What the licence must allow. An unknown licence passes'),
});

export const definitionSchema = z.strictObject({
  filters: filtersSchema.prefault({}),
  count: z
    .union([count, z.strictObject({ min: count, max: count }).refine(isOrdered, ORDER_RULE)])
    .default(1)
    .describe('How many LoRAs pool:name gives, with the locked ones'),
  locked: z
    .array(z.strictObject({ name: text, weight: weight.optional() }))
    .max(MAX_DRAWN)
    .default([])
    .describe('Part of every draw of pool:name, whatever the filters say'),
  strength: z
    .strictObject({ mode: z.enum(['range', 'recommended']), min: weight, max: weight })
    .refine(isOrdered, ORDER_RULE)
    .default({ mode: 'recommended', min: 1, max: 1 })
    .describe('A weight between min and max, or the recommended one times a factor between them'),
});

export const newPoolSchema = definitionSchema.extend({ name: poolNameSchema });

export type Filters = z.infer<typeof filtersSchema>;
export type Definition = z.infer<typeof definitionSchema>;
