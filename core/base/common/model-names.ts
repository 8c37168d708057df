import { distance } from 'fastest-levenshtein';
import { nearNames } from './near-names.js';

/** Only these count as extensions, because names such as `ink.v1` have dots of their own. */
const EXTENSION = /\.(?:safetensors|sft|ckpt|pt2?|pth|bin|pkl|gguf)$/i;
const SHORTLIST_LENGTH = 40;
const MAX_COMPARED_LENGTH = 120;

/** Names by their lower-case file name without folder and extension. */
type Index = Map<string, string[]>;
const indexes = new WeakMap<readonly string[], Index>();

export function withForwardSlashes(name: string): string {
  return name.replaceAll('\\', '/');
}

/**
 * The names that `typed` stands for, as the list spells them: none, one, or several when it is ambiguous.
 * Slashes and case do not matter, and the folder and extension may be left out; the closest spelling wins.
 * A list is indexed once, so a changed list must be a new array.
 */
export function matchModelName(typed: string, names: readonly string[]): string[] {
  const wanted = pathOf(typed.trim());
  const index = indexOf(names);
  const keys = new Set([keyOf(wanted), fileOf(wanted).toLowerCase()]);
  const candidates = [...keys].flatMap((key) => index.get(key) ?? []);
  for (const spell of SPELLINGS) {
    const exact = candidates.filter((name) => spell(pathOf(name)) === wanted);
    if (exact.length > 0) return exact;
    const anyCase = candidates.filter((name) => spell(pathOf(name)).toLowerCase() === wanted.toLowerCase());
    if (anyCase.length > 0) return anyCase;
  }
  return [];
}

/** The few names to suggest for one that matched nothing, best first. */
export function nearModelNames(typed: string, names: readonly string[], permits: (name: string) => boolean): string[] {
  const wanted = keyOf(pathOf(typed.trim())).slice(0, MAX_COMPARED_LENGTH);
  // A rough pass over the index keeps the careful comparison, and `permits`, to a few dozen names.
  const shortlist = [...indexOf(names)]
    .map(([key, files]) => ({ files, edits: roughEdits(wanted, key) }))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, SHORTLIST_LENGTH)
    .flatMap(({ files }) => files.slice(0, SHORTLIST_LENGTH));
  return nearNames(wanted, shortlist.filter(permits));
}

const SPELLINGS: readonly ((path: string) => string)[] = [
  (path) => path,
  withoutExtension,
  fileOf,
  (path) => withoutExtension(fileOf(path)),
];

function roughEdits(wanted: string, key: string): number {
  const whole = distance(wanted, key);
  return Math.min(whole, 0.5 + (key.includes(wanted) ? 0 : distance(wanted, key.slice(0, wanted.length))));
}

function indexOf(names: readonly string[]): Index {
  const cached = indexes.get(names);
  if (cached) return cached;
  const index: Index = new Map();
  for (const name of new Set(names)) {
    const key = keyOf(pathOf(name));
    const sharing = index.get(key);
    if (sharing) sharing.push(name);
    else index.set(key, [name]);
  }
  indexes.set(names, index);
  return index;
}

function pathOf(name: string): string {
  // macOS lists accented names decomposed, and keyboards type them composed.
  return withForwardSlashes(name).normalize('NFC');
}

function keyOf(path: string): string {
  return withoutExtension(fileOf(path)).toLowerCase();
}

function fileOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** A model's path with and without its folder and its extension. */
export function spellingsOf(file: string): string[] {
  const path = withForwardSlashes(file);
  return SPELLINGS.map((spell) => spell(path));
}

export function withoutExtension(path: string): string {
  return path.replace(EXTENSION, '');
}

/** The same for all spellings of one path, whatever their case, slashes and way of writing accents. */
export function pathKey(name: string): string {
  return pathOf(name).toLowerCase();
}

export function isGguf(file: string): boolean {
  return file.toLowerCase().endsWith('.gguf');
}
