import { z } from 'zod';

export const CATEGORIES = ['general', 'artist', 'copyright', 'character', 'meta'] as const;
export type Category = (typeof CATEGORIES)[number];

export const MAX_QUERY_LENGTH = 500;
export const MAX_VALIDATED = 1000;

const text = z.string().max(MAX_QUERY_LENGTH);
const category = z
  .preprocess(
    (given) => (typeof given === 'string' ? given.trim().toLowerCase() || null : given),
    z.enum(CATEGORIES).nullable(),
  )
  .optional()
  .describe('Only tags of this category');
const limit = (most: number, usual: number): z.ZodDefault<z.ZodCoercedNumber> =>
  z.coerce.number().int().min(1).max(most).default(usual).describe('The most tags to return');

export const searchSchema = z.object({
  query: text.describe('Words or their beginnings. "Quoted phrases", AND, OR and NOT work too.'),
  limit: limit(200, 20),
  category,
});

export const suggestSchema = z.object({
  partial: text.describe('The beginning of a tag, or a misspelt one'),
  limit: limit(50, 10),
  category,
});

export const validateSchema = z.object({
  tags: z.array(text).max(MAX_VALIDATED).describe('Tags as they would be written in a prompt'),
});

export const tagSchema = z.object({
  name: z.string(),
  post_count: z.number(),
  category: z.enum(CATEGORIES),
  is_deprecated: z.boolean(),
});

export const validationSchema = z.object({
  valid: z.array(z.string()),
  deprecated: z.array(z.string()),
  invalid: z.array(z.string()),
  replacements: z
    .record(z.string(), z.string())
    .describe('The tag to use for an alias or a near miss, by the tag as given'),
});

export type SearchInput = z.input<typeof searchSchema>;
export type SuggestInput = z.input<typeof suggestSchema>;
export type Tag = z.infer<typeof tagSchema>;
export type Validation = z.infer<typeof validationSchema>;

/** Whether a tag may be offered. */
export type Permits = (name: string) => boolean;

export interface TagLookup {
  isAvailable(): boolean;
  search(input: SearchInput): Tag[];
  suggest(input: SuggestInput): Tag[];
  validate(tags: readonly string[]): Validation;
}

const BY_NUMBER: Record<Category, number> = { general: 0, artist: 1, copyright: 3, character: 4, meta: 5 };
const MERGED: Record<string, Category> = { 8: 'artist', 9: 'artist', 10: 'copyright', 11: 'character', 14: 'meta' };
const SPELLINGS = new Map(
  CATEGORIES.flatMap((name) => [name, String(BY_NUMBER[name])].map((key) => [key, name] as const)),
);

/** Reads a category's name, or Danbooru's number for it. Higher numbers are e621's, which merged lists raise by 7. */
export function categoryOf(written: unknown): Category | undefined {
  const key = String(written).toLowerCase();
  return SPELLINGS.get(key) ?? (/^(?:[6-9]|1\d)$/.test(key) ? (MERGED[key] ?? 'general') : undefined);
}
