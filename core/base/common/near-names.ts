import { distance } from 'fastest-levenshtein';
import { inEnglish, type Phrase, phrase } from '../i18n/phrases.js';
import { fold } from './text.js';

const MAX_SUGGESTIONS = 3;
const MAX_COMPARED_LENGTH = 120;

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

export function suggest(names: readonly string[]): Phrase | undefined {
  return names.length > 0 ? phrase('advice.didYouMean', { names: { oneOf: names } }) : undefined;
}

/** The suggestion to append to an English sentence, with its leading space, or nothing. */
export function didYouMean(names: readonly string[]): string {
  const suggestion = suggest(names);
  return suggestion ? ` ${inEnglish(suggestion)}` : '';
}

function editsBetween(wanted: string, name: string): number {
  const whole = fold(name);
  if (whole.includes(wanted)) return whole === wanted ? 0 : 1;
  // People leave out a model's folder and extension, and a character's surname.
  const stem = fold(name.replace(/^.*[\\/]/, '').replace(/\.\w+$/, ''));
  return Math.min(...[whole, stem, stem.slice(0, wanted.length)].map((form) => distance(wanted, form)));
}
