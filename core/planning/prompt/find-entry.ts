import { UserError } from '../../base/common/errors.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import { LIMITS } from './selection.js';

/** By id, slug or name. */
export function findEntry(catalogue: Catalogue, kind: Kind, name: string): Entry {
  const entry = catalogue.find(kind, name);
  if (!entry)
    throw new UserError('not_found', phrase('cover.unknownEntry', { kind, name: truncate(name, LIMITS.name) }));
  return entry;
}
