import { createHash } from 'node:crypto';
import { UserError } from '../../base/common/errors.js';
import { booleanOf, isObject, listOf, numberOf, objectOf, textOf } from '../../base/common/loose.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import { type FieldType, jsonSchemaOf } from '../../library/entries/fields.js';
import { COMMON_KEYS, KINDS, type Kind } from '../../library/entries/kinds.js';
import type { Data } from './stored.js';

/** What one text box of a Discord modal holds. */
const BOX_LENGTH = 4000;
/** Leaves a full box room for an edit. */
const SHOWN_LENGTH = 3600;
const MAX_QUOTED = 60;
const LIST_KEY = /_ids$|^(?:tags|default_fields|text_encoders)$/;

export const BOXES = ['name', 'own', 'lora', 'common'] as const;
export type Box = (typeof BOXES)[number];

/** An entry as a few boxes of text. All but the name have a `key: value` line for each field. */
export type Form = Partial<Record<Box, string>>;

interface Field {
  /** Such as `identity.hair`. */
  key: string;
  path: string[];
  type: FieldType;
  value: unknown;
  shown: string;
}

export function formOf(kind: Kind, data: Data): Form {
  const boxes = BOXES.flatMap((box) => {
    const fields = fieldsOf(kind, data, box);
    const lines = fields.map(({ key, shown }) => (box === 'name' ? shown : `${key}: ${shown}`));
    return fields.length > 0 ? [[box, lines.join('\n').trim().slice(0, BOX_LENGTH)]] : [];
  });
  return Object.fromEntries(boxes);
}

/** Tells later which boxes were edited, and which have changed on disk, without keeping the form. */
export function marksOf(form: Form): string[] {
  return BOXES.map((box) =>
    createHash('sha256')
      .update(form[box]?.trim() ?? '')
      .digest('hex')
      .slice(0, 10),
  );
}

/** `marks` are those of the form as it was shown. What was changed elsewhere meanwhile stays, or the edit is refused. */
export function withForm(kind: Kind, data: Data, typed: Form, marks = marksOf(formOf(kind, data))): Data {
  const [typedMarks, storedMarks] = [marksOf(typed), marksOf(formOf(kind, data))];
  const edited = structuredClone(data);
  for (const [at, box] of BOXES.entries()) {
    if (typedMarks[at] === marks[at] || typedMarks[at] === storedMarks[at]) continue;
    if (storedMarks[at] !== marks[at]) throw new UserError('precondition_failed', phrase('editing.form.conflict'));
    const fields = fieldsOf(kind, data, box);
    const texts =
      box === 'name' ? new Map([[KINDS[kind].nameKey, typed.name?.trim()]]) : linesIn(typed[box] ?? '', fields);
    for (const field of fields) {
      const text = texts.get(field.key) ?? '';
      if (text !== field.shown) setAt(edited, field.path, typedValue(field, text));
    }
  }
  return edited;
}

/** What a line cannot show, or the box has no room for, is left out, and so is never touched. */
function fieldsOf(kind: Kind, data: Data, box: Box): Field[] {
  const { schema, sections, idKey, nameKey, hasLora } = KINDS[kind];
  const boxOf = (key: string): Box => {
    if (key === nameKey) return 'name';
    if (key === 'lora' && hasLora) return 'lora';
    return key in COMMON_KEYS ? 'common' : 'own';
  };
  const leaves = Object.entries(objectOf(jsonSchemaOf(schema).properties))
    .filter(([key]) => key !== idKey && boxOf(key) === box)
    .flatMap(([key, described]): [string[], unknown][] => {
      if (objectOf(described).type !== 'object') return [[[key], described]];
      const listed = objectOf(objectOf(described).properties);
      const ownText = key in sections ? Object.keys(objectOf(data[key])).filter((key) => /^[\w -]*\w$/.test(key)) : [];
      return [...new Set([...Object.keys(listed), ...ownText])].map((inner) => [[key, inner], listed[inner]]);
    });
  let room = SHOWN_LENGTH;
  return leaves.flatMap(([path, described]) => {
    const value = path.reduce<unknown>((parent, key) => objectOf(parent)[key], data);
    const shown = (typeof value === 'boolean' ? String(value) : textOf(value)).replace(/\s+/g, ' ');
    const key = path.join('.');
    const length = `${key}: ${shown}\n`.length;
    if ([value].flat().some(isObject) || length > room) return [];
    room -= length;
    return [{ key, path, value, shown, type: (objectOf(described)['x-field'] ?? 'text') as FieldType }];
  });
}

function linesIn(text: string, fields: Field[]): Map<string, string> {
  const texts = new Map<string, string>();
  for (const line of listOf(text.split(/[\r\n]/))) {
    const [, written = '', value = ''] = /^([^:]*):(.*)$/s.exec(line) ?? [];
    const { key } = fields.find(({ key }) => key.toLowerCase() === written.trim().toLowerCase()) ?? {};
    if (!key)
      throw new UserError('invalid_request', phrase('editing.form.badLine', { line: truncate(line, MAX_QUOTED) }));
    if (texts.has(key)) throw new UserError('invalid_request', phrase('editing.form.twice', { key }));
    texts.set(key, value.trim());
  }
  return texts;
}

/** What does not read as its type stays text, for the schema to refuse by name. */
function typedValue({ key, type, value }: Field, text: string): unknown {
  if (!text) return undefined;
  if (type === 'number') return numberOf(text) ?? text;
  if (type === 'flag') return booleanOf(text) ?? text;
  return Array.isArray(value) || LIST_KEY.test(key) ? listOf(text.split(',')) : text;
}

function setAt(data: Data, [key = '', inner]: string[], value: unknown): void {
  data[key] = inner === undefined ? value : { ...objectOf(data[key]), [inner]: value };
}
