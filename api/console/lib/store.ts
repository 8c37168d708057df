import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that lives outside any component. */
export class Store<T> {
  readonly #listeners = new Set<() => void>();
  #value: T;

  constructor(value: T) {
    this.#value = value;
  }

  get value(): T {
    return this.#value;
  }

  set(value: T): void {
    this.#value = value;
    for (const listener of this.#listeners) listener();
  }

  subscribe(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }
}

export function useStore<T>(store: Store<T>): T {
  const [, redraw] = useState({});
  useLayoutEffect(() => store.subscribe(() => redraw({})), [store]);
  return store.value;
}

export function readStored<T>(key: string, fallback: T): T {
  try {
    return JSON.parse(localStorage.getItem(`troupe.${key}`) ?? 'null') ?? fallback;
  } catch {
    return fallback;
  }
}

export function writeStored(key: string, value: unknown): void {
  try {
    localStorage.setItem(`troupe.${key}`, JSON.stringify(value));
  } catch {
    // Storage that is full or switched off only means that the choice is not remembered.
  }
}

/** State that this browser remembers. */
export function useStored<T>(key: string, fallback: T): [T, (value: T) => void] {
  const [chosen, choose] = useState<{ key: string; value: T } | undefined>(undefined);
  const set = (value: T): void => {
    writeStored(key, value);
    choose({ key, value });
  };
  return [chosen?.key === key ? chosen.value : readStored(key, fallback), set];
}
