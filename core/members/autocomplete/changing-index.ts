import { NameIndex, type NamesOf } from './name-index.js';

/** Indexing this many takes about a millisecond. */
const MOST_INDEXED_AT_ONCE = 200;

/** The index of a list that is replaced now and then. A list that changes is a new array. */
export class ChangingIndex<Item> {
  readonly #namesOf: NamesOf<Item>;
  #latest: { items: readonly Item[]; index: Promise<NameIndex<Item>> } | undefined;
  /** The last long list that was indexed. */
  #standIn: NameIndex<Item> | undefined;

  constructor(namesOf: NamesOf<Item>) {
    this.#namesOf = namesOf;
  }

  /** The index of exactly these items. */
  exact(items: readonly Item[]): Promise<NameIndex<Item>> {
    if (this.#latest?.items !== items) this.#latest = { items, index: this.#build(items) };
    return this.#latest.index;
  }

  /** While a long list is being indexed again, its previous version answers, so that no keystroke waits. */
  async recent(items: readonly Item[]): Promise<NameIndex<Item>> {
    const exact = this.exact(items);
    return this.#standIn ?? exact;
  }

  /** Those of a few other items that match, in their own order. */
  matchingAmong(items: Item[], typed: string): Item[] {
    const matching = new Set(NameIndex.of(items, this.#namesOf).search(typed));
    return items.filter((item) => matching.has(item));
  }

  async #build(items: readonly Item[]): Promise<NameIndex<Item>> {
    if (items.length <= MOST_INDEXED_AT_ONCE) {
      this.#standIn = undefined;
      return NameIndex.of(items, this.#namesOf);
    }
    const index = await NameIndex.inBackground(items, this.#namesOf);
    if (this.#latest?.items === items) this.#standIn = index;
    return index;
  }
}
