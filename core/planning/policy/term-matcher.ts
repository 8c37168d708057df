import { type Letter, lettersOf, simplify } from './letters.js';

export interface TermMatch<Label> {
  /** As its list spells it. */
  term: string;
  label: Label;
  start: number;
  end: number;
  /** Whether it is all there is between two commas. */
  wholeTag: boolean;
}

/** Finds every term in a text that has been through `simplify`. */
export type TermMatcher<Label> = (text: string) => TermMatch<Label>[];

interface TrieNode<Label> {
  letter: string;
  next: Map<string, TrieNode<Label>>;
  terms: { term: string; label: Label }[];
}

/** A term read part of the way. */
interface Attempt<Label> {
  node: TrieNode<Label>;
  start: number;
  /** False while every character was a digit or symbol read as a letter, so that numbers are never words. */
  anchored: boolean;
}

/**
 * Terms are stored without their spaces and must begin and end on a word boundary, while gaps inside are passed over.
 * The text is read once, with at most two attempts for each node of the trie, so time is linear in its length.
 */
export function createTermMatcher<Label>(terms: Iterable<readonly [string, Label]>): TermMatcher<Label> {
  const root: TrieNode<Label> = { letter: '', next: new Map(), terms: [] };
  for (const [term, label] of terms) {
    for (const spelling of spellingsOf(term)) insert(root, spelling).terms.push({ term, label });
  }
  return (text) => scan(root, lettersOf(text));
}

function spellingsOf(term: string): string[] {
  const word = lettersOf(simplify(term))
    .filter(({ shape }) => shape !== 'gap' && shape !== 'comma')
    .map(({ plain }) => plain)
    .join('');
  if (!/[a-z]$/.test(word)) return word ? [word] : [];
  const plural = /(?:[sx]|[cs]h)$/.test(word) ? `${word}es` : `${word}s`;
  return /[^aeiou\d]y$/.test(word) ? [word, plural, `${word.slice(0, -1)}ies`] : [word, plural];
}

function insert<Label>(root: TrieNode<Label>, spelling: string): TrieNode<Label> {
  let node = root;
  for (const letter of spelling) {
    const child = node.next.get(letter) ?? { letter, next: new Map(), terms: [] };
    node.next.set(letter, child);
    node = child;
  }
  return node;
}

function scan<Label>(root: TrieNode<Label>, letters: Letter[]): TermMatch<Label>[] {
  const matches: TermMatch<Label>[] = [];
  let attempts: Attempt<Label>[] = [];
  let lastWordLength = 0;
  letters.forEach((letter, at) => {
    if (letter.shape === 'comma') {
      // A comma ends a tag, unless a word is being spelled out letter by letter.
      if (lastWordLength > 1) attempts = [];
      lastWordLength = 0;
      return;
    }
    const strayNumber = letter.shape === 'digit' && !inWord(letters[at - 1]) && lastWordLength > 2;
    if (inWord(letter)) lastWordLength = inWord(letters[at - 1]) ? lastWordLength + 1 : 1;

    const advanced = advance(root, attempts, letters, at);
    for (const { node, start, anchored } of advanced) {
      if (node.terms.length === 0 || !anchored || letter.innerOnly) continue;
      // A version number after a name, as in `Ana 1`, is not the name's last letter.
      if (isSpelled(letter, node.letter) && strayNumber) continue;
      if (!isBoundary(letters, at + 1, isSpelled(letter, node.letter))) continue;
      const wholeTag = reachesComma(letters, start, -1) && reachesComma(letters, at, 1);
      for (const { term, label } of node.terms) matches.push({ term, label, start, end: at + 1, wholeTag });
    }
    if (letter.skippable) for (const attempt of attempts) keep(advanced, attempt);
    attempts = advanced;
  });
  return matches;
}

function advance<Label>(
  root: TrieNode<Label>,
  attempts: Attempt<Label>[],
  letters: Letter[],
  at: number,
): Attempt<Label>[] {
  const letter = letters[at] as Letter;
  const advanced: Attempt<Label>[] = [];
  for (const reading of letter.readings) {
    const spelled = isSpelled(letter, reading);
    for (const attempt of attempts) {
      const node = attempt.node.next.get(reading);
      if (node) keep(advanced, { node, start: attempt.start, anchored: attempt.anchored || !spelled });
      if (attempt.node.letter === reading && isStretched(letters, at)) keep(advanced, attempt);
    }
    if (letter.innerOnly || !isBoundary(letters, at, spelled)) continue;
    const node = root.next.get(reading);
    if (node) keep(advanced, { node, start: at, anchored: !spelled });
  }
  return advanced;
}

function keep<Label>(attempts: Attempt<Label>[], attempt: Attempt<Label>): void {
  if (!attempts.some(({ node, anchored }) => node === attempt.node && anchored === attempt.anchored)) {
    attempts.push(attempt);
  }
}

function isSpelled(letter: Letter, reading: string): boolean {
  return !letter.alphabetic && reading !== letter.plain;
}

function inWord(letter: Letter | undefined): letter is Letter {
  return letter !== undefined && (letter.shape === 'lower' || letter.shape === 'upper' || letter.shape === 'digit');
}

/** Whether a word may begin or end just before `at`. A digit that is read as a letter does not part words. */
function isBoundary(letters: Letter[], at: number, spelled: boolean): boolean {
  const before = letters[at - 1];
  const after = letters[at];
  if (!inWord(before) || !inWord(after)) return true;
  if (before.shape === 'digit' || after.shape === 'digit') return before.shape !== after.shape && !spelled;
  return after.shape === 'upper' && (before.shape === 'lower' || letters[at + 1]?.shape === 'lower');
}

/** A doubled consonant makes another word (`annals`), so only vowels and runs of three count as stretching. */
function isStretched(letters: Letter[], at: number): boolean {
  const { plain, alphabetic } = letters[at] as Letter;
  if (!alphabetic || letters[at - 1]?.plain !== plain) return false;
  return 'aeiouy'.includes(plain) || letters[at - 2]?.plain === plain || letters[at + 1]?.plain === plain;
}

/** Longer than any real run of brackets and spaces, and short enough to keep the scan linear. */
const MAX_TAG_PADDING = 32;

function reachesComma(letters: Letter[], from: number, step: 1 | -1): boolean {
  for (let distance = 1; distance <= MAX_TAG_PADDING; distance++) {
    const letter = letters[from + distance * step];
    if (!letter || letter.shape === 'comma') return true;
    if (letter.alphabetic) return false;
  }
  return true;
}
