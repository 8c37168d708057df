import type { Entry } from './entry.js';
import { KIND_NAMES, type Kind } from './kinds.js';
import type { Problem } from './problem.js';
import { linksOf } from './references.js';
import { createShelf, lookupKey, type Shelf } from './shelf.js';

export type { Problem } from './problem.js';

/** The library at one moment. It never changes: an edit gives a new catalogue. */
export interface Catalogue {
  /** In id order. The same array until an entry of that kind changes. */
  list(kind: Kind): readonly Entry[];
  /** In any case and with either slash. An id beats a slug, and a slug beats a name. */
  find(kind: Kind, idOrSlugOrName: string): Entry | undefined;
  wildcard(name: string): readonly string[] | undefined;
  wildcardNames(): readonly string[];
  readonly problems: readonly Problem[];
}

export interface CatalogueContents {
  entries?: readonly Entry[];
  /** Choices by wildcard name, such as `weather` or `colours/warm`. */
  wildcards?: Readonly<Record<string, readonly string[]>>;
  /** What went wrong while reading. Duplicate ids and dangling references are added here. */
  problems?: readonly Problem[];
}

/** Lets a new catalogue take over the kinds that did not change, without showing shelves to callers. */
const shelvesOf = new WeakMap<Catalogue, Record<Kind, Shelf>>();

export function createCatalogue(
  { entries = [], wildcards = {}, problems = [] }: CatalogueContents = {},
  previous?: Catalogue,
): Catalogue {
  const shelves = shelve(entries, previous && shelvesOf.get(previous));
  const wildcardNames = Object.keys(wildcards).sort();
  const choices = new Map(wildcardNames.map((name) => [lookupKey(name), wildcards[name]]));
  const catalogue: Catalogue = {
    list: (kind) => shelves[kind].entries,
    find: (kind, idOrSlugOrName) => shelves[kind].find(idOrSlugOrName),
    wildcard: (name) => choices.get(lookupKey(name)),
    wildcardNames: () => wildcardNames,
    problems: [...problems, ...KIND_NAMES.flatMap((kind) => shelves[kind].duplicates), ...danglingIn(shelves)],
  };
  shelvesOf.set(catalogue, shelves);
  return catalogue;
}

function shelve(entries: readonly Entry[], previous?: Record<Kind, Shelf>): Record<Kind, Shelf> {
  const shelves = KIND_NAMES.map((kind) => {
    const candidates = entries.filter((entry) => entry.kind === kind);
    return [kind, previous?.[kind].isBuiltFrom(candidates) ? previous[kind] : createShelf(kind, candidates)];
  });
  return Object.fromEntries(shelves);
}

function danglingIn(shelves: Record<Kind, Shelf>): Problem[] {
  return KIND_NAMES.flatMap((kind) => shelves[kind].entries).flatMap((entry) =>
    linksOf(entry)
      .filter(({ kind, target }) => !shelves[kind].find(target))
      .map(({ field, kind, target }) => ({
        file: entry.file,
        cause: `"${field}" names the ${kind} "${target}", which is not in the library. Correct the name, or add that ${kind}.`,
        type: 'dangling',
      })),
  );
}
