import { booleanOf, numberOf, objectOf, textOf } from '../../base/common/loose.js';
import { jsonSchemaOf } from '../../library/entries/fields.js';
import { KINDS, type Kind } from '../../library/entries/kinds.js';
import { faultsOf } from '../../library/entries/parse.js';
import { inertTags } from '../../library/entries/syntax.js';
import { LIMITS } from '../../planning/prompt/selection.js';
import type { Data } from '../editing/stored.js';
import { BadAnswer } from './reply-json.js';

export const MAX_NAME_LENGTH = 80;
const MAX_TEXT_LENGTH = 600;
const MAX_NAMED_FAULTS = 5;
/** Text and switches that name files, or that a wrong guess would turn into failed renders. */
const WITHHELD = ['lora', 'tags', 'default_fields', 'fields', 'text_encoders', 'v_prediction', 'aspect'];
const RANGES: Record<string, { type: string; minimum: number; maximum: number }> = {
  steps: { type: 'integer', minimum: 1, maximum: LIMITS.maxSteps },
  cfg: { type: 'number', minimum: 0, maximum: LIMITS.maxCfg },
};
const NOT_TAGS = /^participants\.|_color$|^base_/;
const FLAGS = ['nsfw', 'minor'];

/** A field that a model may fill in. */
export interface Field {
  path: readonly [string] | readonly [string, string];
  type: 'name' | 'tags' | 'words' | 'flag' | 'number' | 'choice';
  choices?: readonly string[];
}

/** The kind's own fields, less ids, files and links. `offered` gives the ids that a preset's slot may hold. */
export function writableFields(kind: Kind, offered: (kind: Kind) => string[]): Field[] {
  const { schema, nameKey, references } = KINDS[kind];
  // A character's clothes are an entry of their own.
  const withheld = [...WITHHELD, ...references.flatMap(({ orKeyOf }) => orKeyOf ?? [])];
  const fieldAt = (path: Field['path'], described: unknown): Field | [] => {
    const key = path.join('.');
    const type = objectOf(described)['x-field'];
    const reference = references.find((reference) => reference.path.join('.') === key);
    const choices = reference && type === 'slot' ? offered(reference.kind) : [];
    if (reference) return choices.length > 0 ? { path, type: 'choice', choices } : [];
    if (key === nameKey) return { path, type: 'name' };
    if (type === 'text') return { path, type: NOT_TAGS.test(key) ? 'words' : 'tags' };
    if (type === 'number' && key in RANGES) return { path, type };
    return type === 'flag' ? { path, type } : [];
  };
  return Object.entries(objectOf(jsonSchemaOf(schema).properties))
    .filter(([key]) => !withheld.includes(key))
    .flatMap(([key, described]) => {
      const inner = Object.entries(objectOf(objectOf(described).properties));
      return inner.length > 0 ? inner.flatMap(([name, leaf]) => fieldAt([key, name], leaf)) : fieldAt([key], described);
    });
}

/** The JSON Schema that the model is shown. */
export function schemaFor(kind: Kind, fields: readonly Field[]): Data {
  const properties: Data = {};
  for (const field of fields) {
    const [key, inner] = field.path;
    const siblings = objectOf(objectOf(properties[key]).properties);
    properties[key] = inner
      ? { type: 'object', properties: { ...siblings, [inner]: describe(field) } }
      : describe(field);
  }
  return { type: 'object', required: [KINDS[kind].nameKey], properties };
}

function describe({ path, type, choices }: Field): Data {
  if (type === 'flag') return { type: 'boolean' };
  if (type === 'number') return { ...RANGES[path[0]] };
  if (type === 'choice') return { enum: choices };
  return { type: 'string', maxLength: type === 'name' ? MAX_NAME_LENGTH : MAX_TEXT_LENGTH };
}

/** Copies the writable fields out of a model's JSON, and nothing else. Throws `BadAnswer`. */
export function readEntry(kind: Kind, fields: readonly Field[], json: Data): Data {
  const known = Object.fromEntries(fields.flatMap(({ path: [key] }) => (key in json ? [[key, json[key]]] : [])));
  const faults = faultsOf(kind, known).slice(0, MAX_NAMED_FAULTS);
  if (faults.length > 0) throw new BadAnswer(faults.map(({ message }) => message).join(' '));
  const data: Data = {};
  for (const field of fields) setAt(data, field, cleaned(field, valueAt(known, field)));
  const isFilled = (...types: Field['type'][]): boolean =>
    fields.some((field) => types.includes(field.type) && valueAt(data, field) !== undefined);
  if (!isFilled('name')) throw new BadAnswer(`"${KINDS[kind].nameKey}" is missing. Give a short, plain name.`);
  if (!isFilled('tags', 'words', 'choice')) throw new BadAnswer('No field of the schema is filled in.');
  return data;
}

function cleaned({ path, type, choices }: Field, value: unknown): unknown {
  const key = path.join('.');
  // False is left out, so a model can raise a content flag and never lower one.
  if (type === 'flag') return FLAGS.includes(key) ? booleanOf(value) || undefined : booleanOf(value);
  if (type === 'number') {
    const number = numberOf(value);
    const range = RANGES[key];
    if (number === undefined || !range) return undefined;
    if (number <= range.maximum) return range.type === 'integer' ? Math.round(number) : number;
    throw new BadAnswer(`"${key}" must be at most ${range.maximum}.`);
  }
  if (type === 'choice') {
    if (!textOf(value) || choices?.includes(textOf(value))) return textOf(value) || undefined;
    throw new BadAnswer(`"${key}" must be one of the ids that the schema lists, or be left out.`);
  }
  const text = inertTags(value).join(', ');
  const limit = type === 'name' ? MAX_NAME_LENGTH : MAX_TEXT_LENGTH;
  if (text.length > limit) throw new BadAnswer(`"${key}" is longer than ${limit} characters.`);
  return text || undefined;
}

export function valueAt(data: Data, { path: [key, inner] }: Field): unknown {
  return inner ? objectOf(data[key])[inner] : data[key];
}

export function setAt(data: Data, { path: [key, inner] }: Field, value: unknown): void {
  if (value !== undefined) data[key] = inner ? { ...objectOf(data[key]), [inner]: value } : value;
}
