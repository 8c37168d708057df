import { distance } from 'fastest-levenshtein';

const MIN_TYPO_LENGTH = 4;
const MAX_CORRECTIONS = 8;

/** How well an indexed word fits a typed one. Lower is better. */
export const FIT = { whole: 0, start: 1, inside: 3 } as const;

type Visit = (wordNumber: number, fit: number) => void;

/** The distinct words of a list of names, numbered in the order they were added. */
export class Vocabulary {
  readonly #numbers = new Map<string, number>();
  readonly #words: string[] = [];
  readonly #letters: number[] = [];

  add(word: string): number {
    const known = this.#numbers.get(word);
    if (known !== undefined) return known;
    this.#numbers.set(word, this.#words.length);
    this.#letters.push(lettersOf(word));
    return this.#words.push(word) - 1;
  }

  /** Visits the words that hold `typed`, or else those that it may be a slip for. */
  match(typed: string, visit: Visit): void {
    const needed = lettersOf(typed);
    // One Latin letter is inside nearly every word, whereas one Chinese character is a word of its own.
    const isInitial = /^[a-z\d]$/.test(typed);
    let isFound = false;
    for (let number = 0; number < this.#words.length; number++) {
      if (needed & ~(this.#letters[number] as number)) continue;
      const word = this.#words[number] as string;
      const isStart = word.startsWith(typed);
      if (!isStart && (isInitial || !word.includes(typed))) continue;
      isFound = true;
      visit(number, word === typed ? FIT.whole : FIT[isStart ? 'start' : 'inside']);
    }
    if (!isFound && typed.length >= MIN_TYPO_LENGTH) this.#correct(typed, visit);
  }

  /** The typed word may be unfinished, so the start of each candidate is compared too. */
  #correct(typed: string, visit: Visit): void {
    const needed = lettersOf(typed);
    const tolerance = typed.length < 8 ? 1 : 2;
    const swaps = new Set(
      Array.from(typed.slice(1), (next, at) => typed.slice(0, at) + next + typed.charAt(at) + typed.slice(at + 2)),
    );
    const near: { number: number; edits: number }[] = [];
    for (let number = 0; number < this.#words.length; number++) {
      if (hasMoreBitsThan(needed & ~(this.#letters[number] as number), tolerance)) continue;
      const word = this.#words[number] as string;
      if (word.length < typed.length - tolerance || !beginAlike(typed, word)) continue;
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

function hasMoreBitsThan(bits: number, most: number): boolean {
  let rest = bits;
  for (let cleared = 0; cleared < most; cleared++) rest &= rest - 1;
  return rest !== 0;
}

/** True when at most one of the first two letters is wrong, missing or extra. */
function beginAlike(a: string, b: string): boolean {
  return a[0] === b[0] || a[1] === b[0] || a[0] === b[1] || (a[1] === b[1] && a[2] === b[2]);
}
