import { z } from 'zod';
import { booleanOf, isSection, numberOf } from './values.js';

// These schemas only judge a value. Entries keep their JSON as stored, and values.ts reads it.

/** Editors and forms write an unset field as null or as an empty string. */
function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

function isWord(value: unknown): boolean {
  return isBlank(value) || typeof value === 'string' || typeof value === 'number';
}

function isText(value: unknown): boolean {
  return Array.isArray(value) ? value.every(isWord) : isWord(value);
}

function field(accepts: (value: unknown) => boolean, rule: string): z.ZodType {
  return z
    .unknown()
    .refine((value) => isBlank(value) || accepts(value), rule)
    .optional();
}

export const text = field(isText, 'must be text in quotes, or a list of such texts');
export const word = field(isWord, 'must be one text in quotes');
/** In JSON, `"styles\new.safetensors"` is valid and holds a line break, so the slip would pass unseen. */
export const fileName = field(
  (value) => isWord(value) && !/\p{Cc}/u.test(String(value).trim()),
  'must be a file name in quotes, with / or a doubled \\\\ between folders',
);
export const flag = field((value) => booleanOf(value) !== undefined, 'must be true or false');
export const number = field((value) => numberOf(value) !== undefined, 'must be a number, written like 2 or 0.8');

export function numberFrom(least: number): z.ZodType {
  return field((value) => (numberOf(value) ?? -Infinity) >= least, `must be a number, ${least} or more`);
}

export const switchOrRandom = field(
  (value) => booleanOf(value) !== undefined || /^(random|__random__)$/i.test(String(value).trim()),
  'must be true, false or "random"',
);

/** An object with these keys and any others. */
export function section(shape: Record<string, z.ZodType>, others: z.ZodType = z.unknown()): z.ZodType {
  return z
    .preprocess((value) => (isBlank(value) ? {} : value), z.object(shape, 'must be an object in { }').catchall(others))
    .optional();
}

export function textSection(keys: readonly string[]): z.ZodType {
  return section(Object.fromEntries(keys.map((key) => [key, text])));
}

/** Text, or else an object that `object` judges. Unlike a union, it reports the very key that is wrong. */
export function textOr(object: z.ZodType): z.ZodType {
  return z
    .unknown()
    .superRefine((value, context) => {
      const issues = (isSection(value) ? object : text).safeParse(value).error?.issues ?? [];
      for (const { path, message } of issues) context.addIssue({ code: 'custom', path, message });
    })
    .optional();
}

/** A preset's choice for one kind: an id, an object naming one, or a list of either. */
export const slot = field(
  (value) => [value].flat().every((choice) => isWord(choice) || isSection(choice)),
  'must be an id, "random", a list of ids, or an object that holds the id',
);
