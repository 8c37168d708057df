import { matchModelName, spellingsOf } from '../../base/common/model-names.js';
import type { Catalogue } from '../entries/catalogue.js';
import type { Entry } from '../entries/entry.js';
import { KIND_NAMES, KINDS, type Kind } from '../entries/kinds.js';
import { lookupKey } from '../entries/shelf.js';

/** An entry or a model. A checkpoint may be both. */
export interface Named {
  kind: Kind | 'lora' | 'embedding';
  /** An entry's id, or a model's path within its root. */
  id: string;
  /** All that it can be called, whether or not something else has a better claim to the name. */
  spellings: string[];
}

/** What references are looked for, as it stood before anything was changed. */
export interface Subject extends Named {
  isNamedBy(name: string): boolean;
  /** Whether text with commas is the name of one entry of this kind, and so no list. */
  isOneName(text: string): boolean;
}

export interface Move {
  from: Subject;
  to: Named;
}

/** A move as plain JSON, which means the same once the library has changed. */
export interface StoredMove {
  /** With only the spellings that did name it. */
  from: Named;
  to: Named;
  namesWithCommas: string[];
}

export function storeMove({ from, to }: Move, catalogue: Catalogue): StoredMove {
  const kin = KIND_NAMES.flatMap((kind) => (kind === from.kind ? catalogue.list(kind) : []));
  return {
    from: { kind: from.kind, id: from.id, spellings: from.spellings.filter(from.isNamedBy) },
    to,
    namesWithCommas: kin.flatMap(({ id, slug, name }) => [id, slug, name]).filter((name) => name.includes(',')),
  };
}

export function readMove({ from, to, namesWithCommas }: StoredMove): Move {
  const isAmong = (names: string[]): ((name: string) => boolean) => {
    const keys = new Set(names.map(lookupKey));
    return (name) => keys.has(lookupKey(name));
  };
  return { from: { ...from, isNamedBy: isAmong(from.spellings), isOneName: isAmong(namesWithCommas) }, to };
}

export function namedEntry({ kind, id, slug, name }: Entry): Named {
  return { kind, id, spellings: [id, slug, name, ...(KINDS[kind].idIsPath ? spellingsOf(id) : [])] };
}

export function entrySubject(catalogue: Catalogue, entry: Entry): Subject {
  const { kind, id } = entry;
  const files = KINDS[kind].idIsPath ? catalogue.list(kind).map((other) => other.id) : [];
  // As in a selection, a checkpoint's folder and extension may be left out.
  const idOf = (name: string): string => catalogue.find(kind, name)?.id ?? matchModelName(name, files).join('\n');
  return {
    ...namedEntry(entry),
    isNamedBy: (name) => !/^(?:random|__random__)$/i.test(name) && idOf(name) === id,
    isOneName: (text) => catalogue.find(kind, text) !== undefined,
  };
}
