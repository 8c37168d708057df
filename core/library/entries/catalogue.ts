import { ownValue, textOf } from '../../base/common/loose.js';
import type { Entry } from './entry.js';
import { KIND_NAMES, KINDS, type Kind } from './kinds.js';
import { isListOfKnown, type Link, linksOf } from './links.js';
import type { Problem } from './problem.js';
import { missingWildcard } from './problem.js';
import { createShelf, lookupKey, type Shelf } from './shelf.js';
import { matchWildcards, promptTextsOf, wildcardsIn } from './wildcard-names.js';
import type { WorkflowFile } from './workflow-file.js';

export type { Problem } from './problem.js';

/** The library at one moment. It never changes: an edit gives a new catalogue. */
export interface Catalogue {
  /** In id order. The same array until an entry of that kind changes. */
  list(kind: Kind): readonly Entry[];
  /** In any case and with either slash. An id beats a slug, and a slug beats a name. */
  find(kind: Kind, idOrSlugOrName: string): Entry | undefined;
  wildcard(name: string): readonly string[] | undefined;
  wildcardNames(): readonly string[];
  /** The file that holds a wildcard. A YAML or JSON file holds many. */
  wildcardFile(name: string): string;
  /** By its path under `workflows/`, with or without its extension. */
  workflow(name: string): WorkflowFile | undefined;
  workflowNames(): readonly string[];
  readonly problems: readonly Problem[];
}

export interface CatalogueContents {
  entries?: readonly Entry[];
  /** Choices by wildcard name, such as `weather` or `colours/warm`. */
  wildcards?: Readonly<Record<string, readonly string[]>>;
  /** By name, for those that are not in a text file of that name. */
  wildcardFiles?: Readonly<Record<string, string>>;
  workflows?: Readonly<Record<string, WorkflowFile>>;
  /** What went wrong while reading. Duplicate ids and dangling references are added here. */
  problems?: readonly Problem[];
}

/** Lets a new catalogue take over the kinds that did not change, without showing shelves to callers. */
const shelvesOf = new WeakMap<Catalogue, Record<Kind, Shelf>>();
const knownLinks = new WeakMap<Entry, Link[]>();
const knownWildcards = new WeakMap<Entry, string[]>();

export function createCatalogue(
  { entries = [], wildcards = {}, wildcardFiles = {}, workflows = {}, problems = [] }: CatalogueContents = {},
  previous?: Catalogue,
): Catalogue {
  const shelves = shelve(entries, previous && shelvesOf.get(previous));
  const wildcardNames = Object.keys(wildcards).sort();
  const choices = new Map(wildcardNames.map((name) => [lookupKey(name), wildcards[name]]));
  const graphs = new Map(Object.entries(workflows).map(([name, graph]) => [lookupKey(name), graph]));
  const workflow: Catalogue['workflow'] = (name) => graphs.get(lookupKey(name).replace(/\.(?:json|png)$/, ''));
  const catalogue: Catalogue = {
    list: (kind) => shelves[kind].entries,
    find: (kind, idOrSlugOrName) => shelves[kind].find(idOrSlugOrName),
    wildcard: (name) => choices.get(lookupKey(name)),
    wildcardNames: () => wildcardNames,
    wildcardFile: (name) => ownValue(wildcardFiles, name) ?? `wildcards/${name}.txt`,
    workflow,
    workflowNames: () => Object.keys(workflows),
    problems: [
      ...problems,
      ...KIND_NAMES.flatMap((kind) => shelves[kind].duplicates),
      ...danglingIn(shelves),
      ...danglingWorkflows(shelves, workflow),
      ...danglingWildcards(shelves, (name) => matchWildcards(name, wildcardNames).length > 0),
    ],
  };
  shelvesOf.set(catalogue, shelves);
  return catalogue;
}

function shelve(entries: readonly Entry[], previous?: Record<Kind, Shelf>): Record<Kind, Shelf> {
  const shelves = KIND_NAMES.map((kind) => {
    const candidates = entries.filter((entry) => entry.kind === kind);
    return [kind, previous?.[kind].revised(candidates) ?? createShelf(kind, candidates)];
  });
  return Object.fromEntries(shelves);
}

function danglingWorkflows(shelves: Record<Kind, Shelf>, find: Catalogue['workflow']): Problem[] {
  return [...shelves.checkpoint.entries, ...shelves.preset.entries].flatMap(({ file, data }) => {
    const name = textOf(data.workflow);
    // The library alone cannot tell what a server has.
    if (!name || find(name) || /^(?:template|saved):/.test(name)) return [];
    const cause = `"workflow" names "${name}", which is not in workflows/ or is broken. Correct the name, or add or mend that file. For one of a server's, write its id, such as "template:${name}".`;
    return { file, cause, type: 'dangling' };
  });
}

function danglingWildcards(shelves: Record<Kind, Shelf>, exists: (name: string) => boolean): Problem[] {
  const problems: Problem[] = [];
  for (const entry of KIND_NAMES.flatMap((kind) => shelves[kind].entries)) {
    const names = knownWildcards.get(entry) ?? [...new Set(promptTextsOf(entry).flatMap(wildcardsIn))];
    knownWildcards.set(entry, names);
    for (const name of names) {
      if (!exists(name)) problems.push(missingWildcard(entry.file, name));
    }
  }
  return problems;
}

function danglingIn(shelves: Record<Kind, Shelf>): Problem[] {
  const problems: Problem[] = [];
  for (const entry of KIND_NAMES.flatMap((kind) => (KINDS[kind].references.length > 0 ? shelves[kind].entries : []))) {
    const links = knownLinks.get(entry) ?? linksOf(entry);
    knownLinks.set(entry, links);
    for (const link of links) {
      const { field, kind, target } = link;
      if (shelves[kind].find(target) || isListOfKnown(link, (name) => shelves[kind].find(name) !== undefined)) continue;
      const cause = `"${field}" names the ${kind} "${target}", which is not in the library. Correct the name, or add that ${kind}.`;
      problems.push({ file: entry.file, cause, type: 'dangling' });
    }
  }
  return problems;
}
