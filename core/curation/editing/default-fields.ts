import { UserError } from '../../base/common/errors.js';
import { isObject } from '../../base/common/loose.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import { KINDS } from '../../library/entries/kinds.js';
import type { Data } from './stored.js';

const MAX_SHOWN = 80;
const SECTIONS = new Set(['special', ...Object.values(KINDS).flatMap(({ sections }) => Object.keys(sections))]);

/** A mistyped section would silently leave its text out of every prompt, so it is refused. */
export function withDefaultFields(data: Data, given: readonly string[]): Data {
  const fields = [...new Set(given.map((field) => field.trim()))];
  for (const field of fields) {
    const section = /^(\w+)::[^,]+$/.exec(field)?.[1]?.toLowerCase() ?? '';
    if (SECTIONS.has(section) || isObject(data[section])) continue;
    throw new UserError('invalid_request', phrase('editing.badField', { field: truncate(field, MAX_SHOWN) }));
  }
  return { ...data, default_fields: fields.length > 0 ? fields : undefined };
}
