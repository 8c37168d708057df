import { distance } from 'fastest-levenshtein';

const MIN_TYPO_LENGTH = 4;
const MAX_CORRECTIONS = 8;
const BYTE = 0xff;

/** How well an indexed word fits a typed one. Lower is better. */
export const FIT = { whole: 0, start: 1, inside: 3 } as const;

type Visit = (wordNumber: number, fit: number) => void;

/** The distinct words of a list of names, numbered in the order they were added. */
export class WordIndex {
  readonly #numbers = new Map<string, number>();
  readonly #words: string[] = [];
  /** Two digests of each word, since scanning numbers is several times quicker than visiting strings. */
  readonly #letters: number[] = [];
  readonly #heads: number[] = [];

  add(word: string): number {
    const known = this.#numbers.get(word);
    if (known !== undefined) return known;
    this.#numbers.set(word, this.#words.length);
    this.#letters.push(lettersOf(word));
    this.#heads.push(headOf(word));
    return this.#words.push(word) - 1;
  }

  /** Visits the words that hold `typed`, or else those that it may be a slip for. */
  match(typed: string, visit: Visit): void {
    let isFound = false;
    // One Latin letter is inside nearly every word, whereas one Chinese character is a word of its own.
    for (const number of /^[a-z\d]$/.test(typed) ? this.#withHead(typed) : this.#withLetters(typed, 0)) {
      const word = this.#words[number] as string;
      const at = word.indexOf(typed);
      if (at < 0) continue;
      isFound = true;
      visit(number, word.length === typed.length ? FIT.whole : at === 0 ? FIT.start : FIT.inside);
    }
    if (!isFound && typed.length >= MIN_TYPO_LENGTH) this.#correct(typed, visit);
  }

  #withHead(initial: string): number[] {
    const [heads, code] = [this.#heads, initial.charCodeAt(0)];
    const found: number[] = [];
    for (let number = 0; number < heads.length; number++) {
      if (((heads[number] as number) & BYTE) === code) found.push(number);
    }
    return found;
  }

  /** The words that lack at most `missing` (up to two) of the typed letters. */
  #withLetters(typed: string, missing: number): number[] {
    const [letters, needed] = [this.#letters, lettersOf(typed)];
    const found: number[] = [];
    for (let number = 0; number < letters.length; number++) {
      let lacking = needed & ~(letters[number] as number);
      // Each of these clears one bit.
      if (missing > 0) lacking &= lacking - 1;
      if (missing > 1) lacking &= lacking - 1;
      if (lacking === 0) found.push(number);
    }
    return found;
  }

  /** The typed word may be unfinished, so the start of each candidate is compared too. */
  #correct(typed: string, visit: Visit): void {
    const head = headOf(typed);
    const tolerance = typed.length < 8 ? 1 : 2;
    const swaps = new Set(
      Array.from(typed.slice(1), (next, at) => typed.slice(0, at) + next + typed.charAt(at) + typed.slice(at + 2)),
    );
    const near: { number: number; edits: number }[] = [];
    for (const number of this.#withLetters(typed, tolerance)) {
      if (!beginAlike(head, this.#heads[number] as number)) continue;
      const word = this.#words[number] as string;
      if (word.length < typed.length - tolerance) continue;
      const start = word.slice(0, typed.length);
      const rough = swaps.has(start) ? 1 : distance(typed, start);
      if (rough > tolerance * 2) continue;
      const whole = swaps.has(word) ? 1 : distance(typed, word);
      const edits = Math.min(whole, 0.5 + Math.min(rough, distance(typed, word.slice(0, typed.length + 1))));
      if (edits < tolerance + 1) near.push({ number, edits });
    }
    near.sort((a, b) => a.edits - b.edits);
    for (const { number, edits } of near.slice(0, MAX_CORRECTIONS)) visit(number, edits * 2);
  }
}

/** A bit for each character, some of them shared. Comparing two of these rules out most words at once. */
function lettersOf(word: string): number {
  let bits = 0;
  for (let at = 0; at < word.length; at++) bits |= 1 << (word.charCodeAt(at) % 30);
  return bits;
}

/** A byte for each of the first three characters, the first one lowest. */
function headOf(word: string): number {
  return (word.charCodeAt(0) & BYTE) | ((word.charCodeAt(1) & BYTE) << 8) | ((word.charCodeAt(2) & BYTE) << 16);
}

/** Whether two heads share their first letter, or would but for one that is wrong, missing, extra or swapped. */
function beginAlike(a: number, b: number): boolean {
  const restOfA = a >> 8;
  const restOfB = b >> 8;
  if ((a & BYTE) === (b & BYTE) || restOfA === restOfB) return true;
  if (restOfA === (b & 0xffff) || restOfB === (a & 0xffff)) return true;
  return (a & BYTE) === (restOfB & BYTE) && (b & BYTE) === (restOfA & BYTE);
}
