import { objectOf, textOf } from '../../base/common/loose.js';
import type { Entry } from './entry.js';
import { KINDS } from './kinds.js';
import { lookupKey } from './shelf.js';
import { parseTemplate, partsIn } from './template.js';

const TEXT_KEYS = ['prompt', 'positive', 'negative', 'base_positive', 'base_negative', 'tags'];

const keysOf = new WeakMap<readonly string[], Map<string, string>>();

/** Every text of an entry that can reach a prompt. */
export function promptTextsOf({ kind, data }: Entry): string[] {
  const sections = Object.keys(KINDS[kind].sections).flatMap((name) => Object.values(objectOf(data[name])));
  return [...TEXT_KEYS.map((key) => data[key]), ...sections].map(textOf);
}

/** The wildcards that a text draws from. A part of a name that is itself drawn counts as `*`. */
export function wildcardsIn(text: string): string[] {
  if (!/__|<w/i.test(text)) return [];
  return partsIn(parseTemplate(text)).flatMap((part) =>
    part.type === 'wildcard' ? part.name.map((piece) => (typeof piece === 'string' ? piece : '*')).join('') : [],
  );
}

/**
 * The wildcards among `names` that `written` stands for. `from` is the wildcard in whose line it stands, whose own
 * folders are searched too, since a pack does not know what folder it was put into.
 */
export function matchWildcards(written: string, names: readonly string[], from = ''): string[] {
  const byKey = keysOf.get(names) ?? new Map(names.map((name) => [lookupKey(name), name]));
  keysOf.set(names, byKey);
  const key = lookupKey(written);
  const folders = lookupKey(from).split('/').slice(0, -1);
  const nearFirst = folders.map((_, at) => `${folders.slice(0, folders.length - at).join('/')}/${key}`);
  // Last, as in the Impact Pack: a file of that name in any folder, and then all in a folder of that name.
  for (const pattern of [key, ...nearFirst, `*/${key}`, `${key}/*`]) {
    const pieces = pattern.replaceAll('**/', '*').split('*');
    const found = pieces.length > 1 ? [...byKey.keys()].filter((other) => fits(other, pieces)) : [pattern];
    const matched = found.flatMap((other) => byKey.get(other) ?? []);
    if (matched.length > 0) return matched;
  }
  return [];
}

/** Whether the name is these pieces with anything between them. */
function fits(name: string, pieces: string[]): boolean {
  const [first = '', last = ''] = [pieces[0], pieces.at(-1)];
  if (!name.startsWith(first) || !name.endsWith(last)) return false;
  let at = first.length;
  for (const piece of pieces.slice(1, -1)) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return at <= name.length - last.length;
}
