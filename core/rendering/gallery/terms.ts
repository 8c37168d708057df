import { pathKey, withoutExtension } from '../../base/common/model-names.js';
import { fold } from '../../base/common/text.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import { KIND_NAMES, type Kind } from '../../library/entries/kinds.js';
import type { PlannedEntry, RenderPlan } from '../../planning/prompt/plan.js';

export const TERM_NAMES = [...KIND_NAMES, 'lora'] as const;
export type TermName = (typeof TERM_NAMES)[number];

/** A term, or several of which an image needs only one. */
export type WantedTerm = string | string[];

/** Whose an image or a cover is. */
export type Filing = Pick<PlannedEntry, 'kind' | 'id' | 'trashId'>;

const MAX_COMMAS_IN_NAME = 8;
const MAX_PARTLY_NAMED = 20;

export function entryTerm(kind: Kind, id: string): string {
  return `${kind}:${pathKey(id)}`;
}

/** The images of an entry that has been deleted are kept apart from those of a later one with its id. */
export function filingTerm({ kind, id, trashId }: Filing): string {
  return trashId ? `deleted:${entryTerm(kind, id)}` : entryTerm(kind, id);
}

export function loraTerm(name: string): string {
  return `lora:${pathKey(name)}`;
}

/** What an image can be looked up by. */
export function termsOf({ entries, loras, checkpoint }: RenderPlan): string[] {
  const terms = [
    ...entries.map(filingTerm),
    ...loras.flatMap(({ name }) => namesOfModel(name).map(loraTerm)),
    ...(checkpoint ? namesOfModel(checkpoint) : []).map((name) => entryTerm('checkpoint', name)),
  ];
  return [...new Set(terms)];
}

/** The terms for names as people give them, whole or in part. An entry that has left the library is still found by its id. */
export function termsNamed(
  names: Partial<Record<TermName, string>>,
  catalogue: Pick<Catalogue, 'find' | 'list'>,
): WantedTerm[] {
  return TERM_NAMES.flatMap((kind): WantedTerm[] => {
    const written = names[kind]?.trim();
    if (!written) return [];
    if (kind === 'lora') return loraTermsIn(written);
    const isOne = kind === 'checkpoint' || catalogue.find(kind, written);
    return (isOne ? [written] : itemsOf(written)).map((name) => {
      const entry = catalogue.find(kind, name);
      if (entry) return entryTerm(kind, entry.id);
      const partly = partlyNamed(catalogue.list(kind), name).map(({ id }) => entryTerm(kind, id));
      return [entryTerm(kind, name), filingTerm({ kind, id: name, trashId: 'any' }), ...partly];
    });
  });
}

/**
 * A comma may part two names or belong to one, and the file may have left the servers' lists.
 * So each piece is met by any run of pieces that holds it.
 */
function loraTermsIn(list: string): WantedTerm[] {
  const pieces = list.split(',');
  return pieces.flatMap((piece, at) => {
    if (!piece.trim()) return [];
    const runs: string[] = [];
    for (let first = Math.max(0, at - MAX_COMMAS_IN_NAME); first <= at; first++) {
      for (let last = at; last < pieces.length && last - first <= MAX_COMMAS_IN_NAME; last++) {
        runs.push(pieces.slice(first, last + 1).join(','));
      }
    }
    return [runs.map((run) => loraTerm(run.trim().replace(/:-?[\d.]+$/, '')))];
  });
}

function partlyNamed(entries: readonly Entry[], part: string): Entry[] {
  const wanted = fold(part);
  return entries.filter(({ name }) => fold(name).includes(wanted)).slice(0, MAX_PARTLY_NAMED);
}

function itemsOf(list: string): string[] {
  return list.split(',').flatMap((item) => item.trim() || []);
}

/** A model is asked for with or without its folder and its extension. */
function namesOfModel(path: string): string[] {
  return [path, path.slice(path.lastIndexOf('/') + 1)].flatMap((name) => [name, withoutExtension(name)]);
}
