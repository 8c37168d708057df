import { UserError } from '../common/errors.js';
import { truncate } from '../common/text.js';
import type { Catalogue } from '../library/catalogue.js';
import type { Entry } from '../library/entry.js';
import type { Kind } from '../library/kinds.js';
import { phrase } from '../phrases/phrases.js';
import { LIMITS } from '../prompt/selection.js';

/** By id, slug or name. */
export function findEntry(catalogue: Catalogue, kind: Kind, name: string): Entry {
  const entry = catalogue.find(kind, name);
  if (!entry)
    throw new UserError('not_found', phrase('cover.unknownEntry', { kind, name: truncate(name, LIMITS.name) }));
  return entry;
}
