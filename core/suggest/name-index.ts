import { distance } from 'fastest-levenshtein';
import { fold } from '../common/text.js';

const MAX_QUERY_WORDS = 6;
const MIN_TYPO_LENGTH = 4;
const MAX_CORRECTIONS = 3;

/** Finds items by a part of their names, forgiving case, accents, punctuation and small typos. */
export class NameIndex<Item> {
  readonly #items: Item[];
  /** All names in one string, since one native search of it is far quicker than a loop. A line is an item. */
  readonly #text: string;
  readonly #lineStarts: Uint32Array;
  readonly #wordsByInitial = new Map<string, string[]>();

  constructor(items: readonly Item[], namesOf: (item: Item) => string[]) {
    // Short names first: what was typed is a larger part of them.
    const lines = items
      .map((item) => ({
        item,
        line: `${namesOf(item)
          .map((name) => `| ${fold(name)} `)
          .join('')}|\n`,
      }))
      .sort((a, b) => a.line.length - b.line.length);
    this.#items = lines.map(({ item }) => item);
    this.#text = lines.map(({ line }) => line).join('');
    this.#lineStarts = new Uint32Array(lines.length + 1);
    for (const [index, { line }] of lines.entries()) this.#lineStarts[index + 1] = this.#startOf(index) + line.length;
    for (const word of new Set(this.#text.match(/\p{L}{3,}/gu))) {
      const sharing = this.#wordsByInitial.get(word.charAt(0));
      if (sharing) sharing.push(word);
      else this.#wordsByInitial.set(word.charAt(0), [word]);
    }
  }

  /** Best first, and lazily, so a caller pays only for what it takes. An item may come more than once. */
  *search(typed: string): Generator<Item> {
    const query = fold(typed);
    const words = query.split(' ').slice(0, MAX_QUERY_WORDS);
    let isFound = false;
    for (const item of this.#find(query, words)) {
      isFound = true;
      yield item;
    }
    if (isFound) return;
    const corrections = words.map((word) => this.#corrections(word));
    for (let choice = 0; choice < Math.max(...corrections.map(({ length }) => length)); choice++) {
      yield* this.#withAll(corrections.map((options, index) => options[choice] ?? options[0] ?? words[index] ?? ''));
    }
  }

  *#find(query: string, words: string[]): Generator<Item> {
    if (this.#text.includes(query)) {
      for (const needle of [`| ${query} |`, `| ${query}`, ` ${query}`, query]) yield* this.#withAll([needle]);
    }
    if (words.length > 1) yield* this.#withAll(words);
  }

  *#withAll(needles: string[]): Generator<Item> {
    const [longest = '', ...others] = needles.toSorted((a, b) => b.length - a.length);
    if (!others.every((needle) => this.#text.includes(needle))) return;
    for (let at = this.#text.indexOf(longest); at >= 0 && at < this.#text.length; ) {
      const index = this.#lineAt(at);
      const line = this.#text.slice(this.#startOf(index), this.#startOf(index + 1));
      if (others.every((needle) => line.includes(needle))) yield this.#items[index] as Item;
      at = this.#text.indexOf(longest, this.#startOf(index + 1));
    }
  }

  /** The indexed words nearest to one that is not in any name. The word may be unfinished. */
  #corrections(word: string): string[] {
    if (word.length < MIN_TYPO_LENGTH || this.#text.includes(word)) return [];
    const swaps = [...word.slice(1)].map(
      (letter, at) => word.slice(0, at) + letter + word.charAt(at) + word.slice(at + 2),
    );
    const tolerance = word.length < 8 ? 1 : 2;
    const near: { candidate: string; edits: number }[] = [];
    for (const initial of new Set(word.slice(0, 2))) {
      for (const candidate of this.#wordsByInitial.get(initial) ?? []) {
        if (candidate.length < word.length - tolerance) continue;
        const start = candidate.slice(0, word.length);
        const rough = distance(word, start);
        if (rough > tolerance + 1) continue;
        const edits = swaps.includes(start) ? 1 : Math.min(rough, distance(word, candidate.slice(0, word.length + 1)));
        if (edits <= tolerance) near.push({ candidate, edits: Math.min(edits + 0.5, distance(word, candidate)) });
      }
    }
    const best = near.sort((a, b) => a.edits - b.edits).map(({ candidate }) => candidate);
    // A wrong first letter leaves the rest to go by.
    return best.length > 0 ? best.slice(0, MAX_CORRECTIONS) : [word.slice(1)];
  }

  #startOf(index: number): number {
    return this.#lineStarts[index] as number;
  }

  #lineAt(position: number): number {
    let [low, high] = [0, this.#items.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.#startOf(middle) <= position) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
