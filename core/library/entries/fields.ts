import { z } from 'zod';
import { booleanOf, isObject, numberOf } from '../../base/common/loose.js';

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

const JSON_TYPES = {
  text: ['string', 'number', 'array', 'null'],
  word: ['string', 'number', 'null'],
  file: ['string', 'number', 'null'],
  flag: ['boolean', 'string', 'number', 'null'],
  number: ['number', 'string', 'null'],
  switch: ['boolean', 'string', 'number', 'null'],
  slot: ['string', 'number', 'object', 'array', 'null'],
};

/** What a form should offer for a field. Its JSON Schema has it as `x-field`. */
export type FieldType = keyof typeof JSON_TYPES;

function field(type: FieldType, accepts: (value: unknown) => boolean, rule: string): z.ZodType {
  return z
    .unknown()
    .refine((value) => isBlank(value) || accepts(value), rule)
    .meta({ type: JSON_TYPES[type], 'x-field': type, description: rule })
    .optional();
}

export const text = field('text', isText, 'must be text in quotes, or a list of such texts');
export const word = field('word', isWord, 'must be one text in quotes');
/** In JSON, `"styles\new.safetensors"` is valid and holds a line break, so the slip would pass unseen. */
export const fileName = field(
  'file',
  (value) => isWord(value) && !/\p{Cc}/u.test(String(value).trim()),
  'must be a file name in quotes, with / or a doubled \\\\ between folders',
);
export const flag = field('flag', (value) => booleanOf(value) !== undefined, 'must be true or false');
export const number = field(
  'number',
  (value) => numberOf(value) !== undefined,
  'must be a number, written like 2 or 0.8',
);

export function numberFrom(least: number): z.ZodType {
  return field('number', (value) => (numberOf(value) ?? -Infinity) >= least, `must be a number, ${least} or more`);
}

export const switchOrRandom = field(
  'switch',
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
      const issues = (isObject(value) ? object : text).safeParse(value).error?.issues ?? [];
      for (const { path, message } of issues) context.addIssue({ code: 'custom', path, message });
    })
    .meta({ 'x-field': 'text', anyOf: [jsonSchemaOf(text), jsonSchemaOf(object)] })
    .optional();
}

export function jsonSchemaOf(schema: z.ZodType): Record<string, unknown> {
  const { $schema: _dialect, ...described } = z.toJSONSchema(schema);
  return described;
}

/** A preset's choice for one kind: an id, an object naming one, or a list of either. */
export const slot = field(
  'slot',
  (value) => [value].flat().every((choice) => isWord(choice) || isObject(choice)),
  'must be an id, "random", a list of ids, or an object that holds the id',
);
