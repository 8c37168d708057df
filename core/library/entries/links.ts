import { isObject, listOf, objectOf } from '../../base/common/loose.js';
import type { Entry } from './entry.js';
import { KINDS, type Kind, type Reference } from './kinds.js';
import { lookupKey } from './shelf.js';

export interface Link {
  /** Such as `defaults.outfit`. */
  field: string;
  kind: Kind;
  /** An id, slug or name, as written. */
  target: string;
}

/** Whether a preset's text such as `mill, rain` names several entries, all of which exist. */
export function isListOfKnown({ kind, target }: Link, exists: (name: string) => boolean): boolean {
  return takesSeveral(kind) && listOf(target.split(',')).every((name) => exists(name) || /^(random|none)$/i.test(name));
}

/** Everything in other files that an entry names. */
export function linksOf({ kind, data }: Entry): Link[] {
  return KINDS[kind].references.flatMap((reference) =>
    targetsAt(data, reference)
      .filter((target) => isLink(data, reference, target))
      .map((target) => ({ field: reference.path.join('.'), kind: reference.kind, target })),
  );
}

/** Whether a name in this field of `data` stands for another entry. */
export function isLink(data: Entry['data'], reference: Reference, target: string): boolean {
  return !reference.placeholder?.test(target) && !isEmbedded(data, reference, target);
}

export function takesSeveral(kind: Kind): boolean {
  return KINDS[kind].most > 1;
}

function targetsAt(data: Entry['data'], { path, kind }: Reference): string[] {
  const value = path.reduce<unknown>((parent, key) => objectOf(parent)[key], data);
  if (value === undefined) return [];
  return [value].flat().flatMap((choice) => listOf(isObject(choice) ? choice[KINDS[kind].idKey] : choice));
}

function isEmbedded(data: Entry['data'], { orKeyOf }: Reference, target: string): boolean {
  if (!orKeyOf) return false;
  return Object.entries(objectOf(data[orKeyOf])).some(
    ([key, value]) => isObject(value) && lookupKey(key) === lookupKey(target),
  );
}
