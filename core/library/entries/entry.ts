import { posix } from 'node:path';
import { booleanOf, objectOf, textOf } from '../../base/common/loose.js';
import { KINDS, type Kind } from './kinds.js';
import { plainSlug } from './slugs.js';

export interface Entry {
  kind: Kind;
  id: string;
  /** ASCII letters, digits and `_`. Within a catalogue it is never empty, and unique in its kind. */
  slug: string;
  name: string;
  /** Relative to the library folder, with forward slashes. */
  file: string;
  adult: boolean;
  minor: boolean;
  /** The JSON as stored, unknown keys and key order included. */
  data: Record<string, unknown>;
  /** Only on a character that a member made. It has no file. */
  own?: { ownerId: string; ownerName: string; revision: number; portrait?: Portrait };
}

export interface Portrait {
  /** As the image store names it. */
  file: string;
  /** The owner picked this picture. False for one that came along with a card. */
  isChosen: boolean;
  /** It began as somebody's own picture, however many steps ago. */
  isUploaded: boolean;
  isAdult: boolean;
}

export type EntryKey = Pick<Entry, 'kind' | 'id'>;

export function createEntry(kind: Kind, file: string, data: Record<string, unknown>): Entry {
  const { idKey, nameKey, idIsPath } = KINDS[kind];
  const written = textOf(data[idKey]) || posix.parse(file).name;
  // macOS spells an accent in a file name as two characters, and the slug must not depend on that.
  const id = idIsPath ? written.replaceAll('\\', '/') : written.normalize('NFC');
  return {
    kind,
    id,
    slug: plainSlug(kind, id),
    name: textOf(data[nameKey]) || id,
    file,
    adult: booleanOf(data.nsfw) === true || booleanOf(objectOf(data.tags).nsfw) === true,
    minor: booleanOf(data.minor) === true,
    data,
  };
}
