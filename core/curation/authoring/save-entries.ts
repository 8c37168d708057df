import type { Actor } from '../../base/access/actor.js';
import { textOf } from '../../base/common/loose.js';
import type { Entry } from '../../library/entries/entry.js';
import { KINDS } from '../../library/entries/kinds.js';
import type { Library } from '../../library/entries/library.js';
import { withKey } from '../editing/changeset.js';
import type { Editor, Write } from '../editing/editor.js';
import { idFromName } from '../editing/names.js';
import type { Data } from '../editing/stored.js';
import { linkedTo, withAssigned, withLinks, withUsualOutfit } from '../wardrobes/wardrobe-data.js';
import type { NewEntry } from './judge.js';

/** Creates the entries, all or none. A character wears the outfit before it, and is linked to `look`. */
export async function saveEntries(
  actor: Actor,
  given: readonly NewEntry[],
  { editor, library }: { editor: Editor; library: Library },
  look?: Entry,
): Promise<Entry[]> {
  const writes: Write[] = [];
  let outfitId: string | undefined;
  let lastId = '';
  for (const entry of given) {
    const { kind } = entry;
    const data = identified(entry, library);
    lastId = textOf(data[KINDS[kind].idKey]);
    writes.push({
      op: 'create',
      kind,
      data: outfitId ? withAssigned(withUsualOutfit(data, outfitId), [outfitId]) : data,
    });
    if (kind === 'outfit') outfitId = lastId;
  }
  if (look) {
    const change = (data: Data): Data => withLinks(data, [...linkedTo(data), lastId]);
    writes.push({ op: 'change', kind: 'look', slug: look.id, change });
  }
  return (await editor.batch(actor, writes)).slice(0, given.length);
}

/** An id made from a name holds only letters, digits and `_`, and hides no other entry's id or name. */
function identified({ kind, data }: NewEntry, library: Library): Data {
  const { idKey, nameKey } = KINDS[kind];
  // Every character without clothes would put on an outfit called `default`.
  const isTaken = (id: string): boolean => id === 'default' || library.current().find(kind, id) !== undefined;
  const { [idKey]: given, ...rest } = data;
  return withKey(rest, idKey, textOf(given) || idFromName(kind, textOf(data[nameKey]), isTaken));
}
