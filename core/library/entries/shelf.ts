import { posix } from 'node:path';
import type { Entry } from './entry.js';
import type { Kind } from './kinds.js';
import type { Problem } from './problem.js';
import { distinctSlugs } from './slugs.js';

/** The entries of one kind, ready for look-up. */
export interface Shelf {
  entries: readonly Entry[];
  duplicates: readonly Problem[];
  find(idOrSlugOrName: string): Entry | undefined;
  /** The shelf for these, if they are the same files with the same ids: that spares sorting them and settling slugs. */
  revised(candidates: readonly Entry[]): Shelf | undefined;
}

/** Copies of entries whose slug was contested, remembered so that they too keep their identity between scans. */
const copies = new WeakMap<Entry, Entry>();

/** The form in which names are compared. */
export function lookupKey(text: string): string {
  return text.trim().normalize('NFC').toLowerCase().replaceAll('\\', '/');
}

export function createShelf(kind: Kind, candidates: readonly Entry[]): Shelf {
  const { owners, duplicates } = settleIds(candidates);
  const slugs = distinctSlugs(kind, owners);
  const entries = owners.map((entry) => withSlug(entry, slugs.get(entry.id) ?? entry.slug));
  return shelfOf({ candidates, entries, duplicates, places: placesOf(entries) });
}

interface Contents extends Pick<Shelf, 'entries' | 'duplicates'> {
  candidates: readonly Entry[];
  /** Indexes into `entries`, by the key of each id, slug and name. */
  places: ReadonlyMap<string, number>;
}

function shelfOf(contents: Contents): Shelf {
  const { candidates, duplicates, places } = contents;
  const shelf: Shelf = {
    entries: contents.entries,
    duplicates,
    // Most references are spelled just like a key, and looking is cheaper than making one.
    find: (name) => contents.entries[places.get(name) ?? places.get(lookupKey(name)) ?? -1],
    revised(others): Shelf | undefined {
      if (others.length !== candidates.length) return undefined;
      const edits = others.filter((entry, at) => entry !== candidates[at]);
      if (edits.length === 0) return shelf;
      const entries = [...contents.entries];
      let isRenamed = false;
      for (const edit of edits) {
        const place = places.get(lookupKey(edit.id)) ?? -1;
        const old = entries[place];
        if (old?.file !== edit.file || old.id !== edit.id) return undefined;
        entries[place] = withSlug(edit, old.slug);
        isRenamed ||= old.name !== edit.name;
      }
      if (entries.every((entry, place) => entry === contents.entries[place])) return shelf;
      // Every edit matched a known file and the count is unchanged, so no file was added or removed.
      return shelfOf({ candidates: others, entries, duplicates, places: isRenamed ? placesOf(entries) : places });
    },
  };
  return shelf;
}

function placesOf(entries: readonly Entry[]): Map<string, number> {
  const places = new Map<string, number>();
  for (const property of ['id', 'slug', 'name'] as const) {
    entries.forEach((entry, place) => {
      if (property !== 'id' && entry[property] === entry.id) return;
      const key = lookupKey(entry[property]);
      if (!places.has(key)) places.set(key, place);
    });
  }
  return places;
}

/** One owner for each id, in id order. A file named after the id beats its copies. */
function settleIds(candidates: readonly Entry[]): { owners: Entry[]; duplicates: Problem[] } {
  const ranked = candidates
    .map((entry) => ({ entry, key: lookupKey(entry.id) }))
    .sort(
      (a, b) =>
        compare(a.key, b.key) ||
        Number(isNamedAfterId(b.entry)) - Number(isNamedAfterId(a.entry)) ||
        compare(a.entry.file, b.entry.file),
    );
  const owners = new Map<string, Entry>();
  const duplicates: Problem[] = [];
  for (const { entry, key } of ranked) {
    const owner = owners.get(key);
    if (owner) {
      const cause = `The id "${entry.id}" is already used by ${owner.file}, so this file is left out. Give it another id, or delete it.`;
      duplicates.push({ file: entry.file, cause, type: 'duplicate' });
    } else {
      owners.set(key, entry);
    }
  }
  return { owners: [...owners.values()], duplicates };
}

function isNamedAfterId({ file, id, slug }: Entry): boolean {
  return [id, slug].map(lookupKey).includes(lookupKey(posix.parse(file).name));
}

/** By code unit, because seeded draws need the same order in every locale. */
function compare(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

function withSlug(entry: Entry, slug: string): Entry {
  if (entry.slug === slug) return entry;
  const known = copies.get(entry);
  if (known?.slug === slug) return known;
  const copy = { ...entry, slug };
  copies.set(entry, copy);
  return copy;
}
