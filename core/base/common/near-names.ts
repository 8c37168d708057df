import { distance } from 'fastest-levenshtein';
import { fold } from './text.js';

const MAX_SUGGESTIONS = 3;
const MAX_COMPARED_LENGTH = 120;

/** Part of the phrase catalogue, which takes it from here because this folder imports no other. */
export const DID_YOU_MEAN = 'Did you mean {names}?';

/** The few names closest to a mistyped one, best first. */
export function nearNames(typed: string, names: Iterable<string>): string[] {
  const wanted = fold(typed).slice(0, MAX_COMPARED_LENGTH);
  if (!wanted) return [];
  const tolerance = Math.max(2, Math.floor(wanted.length / 3));
  const near: { name: string; edits: number }[] = [];
  for (const name of new Set(names)) {
    const edits = editsBetween(wanted, name);
    if (edits <= tolerance) near.push({ name, edits });
  }
  return near
    .sort((a, b) => a.edits - b.edits || a.name.length - b.name.length)
    .slice(0, MAX_SUGGESTIONS)
    .map(({ name }) => name);
}

/** A sentence to append to an error, with its leading space, or nothing when there is no suggestion. */
export function didYouMean(names: readonly string[]): string {
  if (names.length === 0) return '';
  return ` ${DID_YOU_MEAN.replace('{names}', () => oneOf(names, 'en'))}`;
}

/** `"a", "b", or "c"`, as the language words it. */
export function oneOf(names: readonly string[], locale: string): string {
  return new Intl.ListFormat(locale, { type: 'disjunction' }).format(names.map((name) => `"${name}"`));
}

function editsBetween(wanted: string, name: string): number {
  const whole = fold(name);
  if (whole.includes(wanted)) return whole === wanted ? 0 : 1;
  // People leave out a model's folder and extension, and a character's surname.
  const stem = fold(name.replace(/^.*[\\/]/, '').replace(/\.\w+$/, ''));
  return Math.min(...[whole, stem, stem.slice(0, wanted.length)].map((form) => distance(wanted, form)));
}
