import { UserError } from '../../base/common/errors.js';
import { objectOf } from '../../base/common/loose.js';
import { createEntry, type Entry } from '../../library/entries/entry.js';
import { KINDS, type Kind } from '../../library/entries/kinds.js';

/** The section and key that the words go into. */
const FIELDS: Partial<Record<Kind, [string, string]>> = {
  scene: ['scene', 'background'],
  style: ['style', 'artistic_style'],
  action: ['action', 'full_body'],
  outfit: ['wardrobe', 'full_body'],
};

/** An entry made of the very name that `error` refuses, if that is near nothing in the library. */
export function entryForUnknown(error: unknown): Entry | undefined {
  if (!(error instanceof UserError) || typeof error.phrase === 'string' || error.phrase.key !== 'plan.unknownEntry')
    return undefined;
  const { kind, name, advice } = error.phrase.values as { kind: Kind; name: string; advice: unknown };
  const [section, key] = FIELDS[kind] ?? [];
  if (!section || !key || objectOf(advice).key !== 'advice.pickEntry') return undefined;
  return createEntry(kind, '', { [KINDS[kind].idKey]: name, [section]: { [key]: name } });
}
