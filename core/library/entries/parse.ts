import { isObject } from '../../base/common/loose.js';
import { truncate } from '../../base/common/text.js';
import { containerOf } from '../../comfy/inspect/containers.js';
import { decodeFile } from './decode-file.js';
import { KINDS, type Kind } from './kinds.js';
import { lineOfValue, parseLenientJson } from './lenient-json.js';
import { BrokenFile } from './problem.js';
import { cardOf, entryOfCard, isCard, readCard } from './read-card.js';

const MAX_FIELD_LENGTH = 80;

export interface Fault {
  path: readonly PropertyKey[];
  /** A sentence that names the field. */
  message: string;
}

/** Everything that keeps `data` from being an entry of this kind. */
export function faultsOf(kind: Kind, data: Record<string, unknown>): Fault[] {
  return (KINDS[kind].schema.safeParse(data).error?.issues ?? []).map(({ path, message }) => ({
    path,
    message: `"${truncate(path.join('.'), MAX_FIELD_LENGTH)}" ${message}.`,
  }));
}

/** The JSON of an entry's file as stored, or what a character card comes to. Throws `BrokenFile`. */
export function parseEntry(kind: Kind, bytes: Buffer): Record<string, unknown> {
  const card = kind === 'character' && containerOf(bytes) && readCard(bytes);
  if (card) return entryOfCard(card);
  const text = decodeFile(bytes);
  if (!text.trim()) throw new BrokenFile('The file is empty. Write an entry in { }, or delete it.', 1);
  if (text.startsWith('```')) throw new BrokenFile('The entry is inside a code fence. Delete the ``` lines.', 1);
  const data = parseLenientJson(text);
  if (!isObject(data)) {
    throw new BrokenFile(
      'An entry must be one object in { }. Give each entry a file of its own.',
      lineOfValue(text, []),
    );
  }
  if (kind === 'character' && isCard(data)) return entryOfCard(cardOf(data));
  const [fault] = faultsOf(kind, data);
  if (fault) throw new BrokenFile(fault.message, lineOfValue(text, fault.path));
  return data;
}
