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
  /** Whether it was built from these very objects. */
  isBuiltFrom(candidates: readonly Entry[]): boolean;
}

/** Copies of entries whose slug was contested, remembered so that they too keep their identity between scans. */
const copies = new WeakMap<Entry, Entry>();

/** The form in which names are compared. */
export function lookupKey(text: string): string {
  return text.trim().normalize('NFC').toLowerCase().replaceAll('\\', '/');
}

export function createShelf(kind: Kind, candidates: readonly Entry[]): Shelf {
  const { owners, duplicates } = settleIds(candidates);
  const slugs = distinctSlugs(
    kind,
    owners.map(({ id }) => id),
  );
  const entries = owners.map((entry) => withSlug(entry, slugs.get(entry.id) ?? entry.slug));
  const byKey = new Map<string, Entry>();
  for (const property of ['id', 'slug', 'name'] as const) {
    for (const entry of entries) {
      const key = lookupKey(entry[property]);
      if (!byKey.has(key)) byKey.set(key, entry);
    }
  }
  const sources = new Set(candidates);
  return {
    entries,
    duplicates,
    find: (idOrSlugOrName) => byKey.get(lookupKey(idOrSlugOrName)),
    isBuiltFrom: (others) => others.length === sources.size && others.every((entry) => sources.has(entry)),
  };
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
