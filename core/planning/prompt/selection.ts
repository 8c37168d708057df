import { z } from 'zod';
import { UserError } from '../../base/common/errors.js';
import { parseInput } from '../../base/common/parse-input.js';
import { wellFormed } from '../../base/common/text.js';
import { inEnglish, phrase } from '../../base/i18n/phrases.js';

export const LIMITS = {
  text: 6000,
  name: 300,
  entriesPerSlot: 10,
  minSide: 64,
  maxSide: 4096,
  maxSteps: 150,
  maxCfg: 30,
  maxClipSkip: 24,
  maxCount: 20,
  maxSeed: 2n ** 64n - 1n,
} as const;

const text = z.string().max(LIMITS.text).overwrite(wellFormed);
const name = z.string().trim().max(LIMITS.name).overwrite(wellFormed);
const names = z.union([name, z.array(name).max(LIMITS.entriesPerSlot)]);
const side = wholeNumber(LIMITS.minSide, LIMITS.maxSide);

const BAD_SEED = phrase('plan.badSeed', { most: String(LIMITS.maxSeed) });
/** `parseInput` puts the key and the full stop back. */
const SEED_RULE = inEnglish(BAD_SEED).replace(/^seed: |\.$/g, '');
const seed = z
  .union([z.string().trim(), z.number()], SEED_RULE)
  .refine((value) => typeof value === 'string' || Number.isSafeInteger(value), SEED_RULE)
  .refine((value) => /^\d{1,20}$/.test(String(value)) && BigInt(value) <= LIMITS.maxSeed, SEED_RULE);

/** What someone asks for. The same keys are slash options, CLI flags and JSON keys. */
export const selectionSchema = z
  .strictObject({
    prompt: text.describe('Your own words, added to what the entries give'),
    negative: text.describe('What to keep out of the picture'),
    preset: name.describe('A saved selection to start from'),
    character: names.describe('Who is in the picture'),
    outfit: names.describe('What they wear'),
    look: name.describe('A variant of the character'),
    action: names.describe('What they are doing'),
    scene: names.describe('Where they are'),
    style: names.describe('How it is drawn'),
    detailer: names.describe('Extra detail for faces, hands or the whole picture'),
    lora: text.describe('LoRAs, as name or name:0.7, separated by commas'),
    checkpoint: name.describe('The model to render with'),
    workflow: name.describe("A workflow's id or name, in place of the one that goes with the model"),
    aspect: name.describe('The shape: square, portrait, landscape or a ratio such as 16:9'),
    width: side.describe('Width in pixels'),
    height: side.describe('Height in pixels'),
    steps: wholeNumber(1, LIMITS.maxSteps).describe('Sampling steps'),
    cfg: z.number().min(0).max(LIMITS.maxCfg).describe('How closely to follow the prompt'),
    sampler: name.describe("The sampler, by ComfyUI's name, such as dpmpp_2m"),
    scheduler: name.describe("The scheduler, by ComfyUI's name, such as karras"),
    clip_skip: wholeNumber(0, LIMITS.maxClipSkip).describe("Clip skip, such as 2. 0 is the model's own"),
    seed: seed.describe('The same seed and selection give the same picture'),
    count: wholeNumber(1, LIMITS.maxCount).describe('How many pictures'),
    fields: z.array(name).max(100).describe('Only these fields of the entries, as section::key'),
  })
  .partial();

export type Selection = z.infer<typeof selectionSchema>;

function wholeNumber(least: number, most: number): z.ZodNumber {
  const rule = `must be a whole number from ${least} to ${most}`;
  return z.number(rule).int(rule).min(least, rule).max(most, rule);
}

export function parseSelection(input: unknown): Selection {
  const issues = selectionSchema.safeParse(input).error?.issues;
  // Discord checks the other options itself, so this is the one refusal here that members meet.
  if (issues?.every(({ path }) => path[0] === 'seed')) throw new UserError('invalid_request', BAD_SEED);
  return parseInput(selectionSchema, input);
}
