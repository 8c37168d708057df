import { setImmediate as nextTurn } from 'node:timers/promises';
import { fold } from '../../base/common/text.js';
import { WordIndex } from './word-index.js';

const MAX_QUERY_WORDS = 6;
const SLICE_MS = 2;
const ITEMS_PER_STEP = 50;
/** Added when the first typed word is not the one that a name begins with. */
const NOT_LEADING = 2;
const NO_MATCH = 255;

export type NamesOf<Item> = (item: Item) => string[];

/** Finds items by parts of their names in any order, forgiving case, accents, punctuation and small typos. */
export class NameIndex<Item> {
  /** Short names first: what was typed is a larger part of them. */
  readonly #items: Item[] = [];
  readonly #members = new Set<Item>();
  readonly #vocabulary = new WordIndex();
  /** For each word, where it is used: twice the item's position, plus one unless a name begins with it. */
  readonly #uses: number[][] = [];

  private constructor() {}

  static of<Item>(items: readonly Item[], namesOf: NamesOf<Item>): NameIndex<Item> {
    const index = new NameIndex<Item>();
    Array.from(index.#fill(items, namesOf));
    return index;
  }

  /** As `of`, but in slices, so that a long list holds up nothing else. */
  static async inBackground<Item>(items: readonly Item[], namesOf: NamesOf<Item>): Promise<NameIndex<Item>> {
    const index = new NameIndex<Item>();
    let sliceEnd = 0;
    for (const _ of index.#fill(items, namesOf)) {
      if (performance.now() < sliceEnd) continue;
      await nextTurn();
      sliceEnd = performance.now() + SLICE_MS;
    }
    return index;
  }

  has(item: Item): boolean {
    return this.#members.has(item);
  }

  /** Best first, and lazily, so a caller pays only for what it takes. */
  *search(typed: string): Generator<Item> {
    const [first = '', ...others] = [...new Set(fold(typed).split(' '))].slice(0, MAX_QUERY_WORDS);
    const { costs, positions } = this.#matchesOf(first, NOT_LEADING);
    let matching = positions;
    for (const word of others) {
      if (matching.length === 0) return;
      const more = this.#matchesOf(word, 0).costs;
      for (const at of matching) costs[at] = Math.min(NO_MATCH, (costs[at] as number) + (more[at] as number));
      matching = matching.filter((at) => costs[at] !== NO_MATCH);
    }
    for (let cost = 0, left = matching.length; left > 0; cost++) {
      for (let at = costs.indexOf(cost); at >= 0; at = costs.indexOf(cost, at + 1), left--) {
        yield this.#items[at] as Item;
      }
    }
  }

  /** A cost for every item, and the positions of those that match, in no order. */
  #matchesOf(word: string, notLeading: number): { costs: Uint8Array; positions: number[] } {
    const costs = new Uint8Array(this.#items.length).fill(NO_MATCH);
    const positions: number[] = [];
    this.#vocabulary.match(word, (number, fit) => {
      for (const use of this.#uses[number] as number[]) {
        const at = use >> 1;
        if (costs[at] === NO_MATCH) positions.push(at);
        costs[at] = Math.min(costs[at] as number, fit + (use & 1) * notLeading);
      }
    });
    return { costs, positions };
  }

  /** Pauses every few items. */
  *#fill(items: readonly Item[], namesOf: NamesOf<Item>): Generator<void> {
    const byLength: Item[][] = [];
    for (const [count, item] of items.entries()) {
      if (count % ITEMS_PER_STEP === 0) yield;
      const length = namesOf(item)[0]?.length ?? 0;
      byLength[length] ??= [];
      byLength[length].push(item);
    }
    for (const sameLength of byLength) {
      for (const item of sameLength ?? []) {
        if (this.#items.length % ITEMS_PER_STEP === 0) yield;
        this.#add(item, namesOf(item));
      }
    }
  }

  #add(item: Item, names: string[]): void {
    const position = this.#items.push(item) - 1;
    this.#members.add(item);
    for (const name of new Set(names.map(fold))) {
      for (const [order, word] of name.split(' ').entries()) {
        const number = this.#vocabulary.add(word);
        const use = position * 2 + Math.min(order, 1);
        if (this.#uses[number]) this.#uses[number].push(use);
        else this.#uses[number] = [use];
      }
    }
  }
}
