import { useEffect, useRef, useState } from 'preact/hooks';
import { api, session, withQuery } from './api.js';

export interface Loaded<T> {
  /** Undefined until the first answer. It stays while a reload is under way, or has failed. */
  data: T | undefined;
  error: Error | undefined;
  isLoading: boolean;
  reload(): void;
  /** Shows what a change answered, without asking again. */
  set(data: T): void;
}

export interface Page<T> {
  items: T[];
  next: string | null;
}

export interface Paged<T> extends Loaded<T[]> {
  hasMore: boolean;
  more(): void;
}

interface LoadOptions {
  /** Reloads this long after each answer, while the tab is in view. */
  everyMs?: number;
}

/** Runs `load` whenever `key` changes, and drops an answer that a newer question has overtaken. No key, no question. */
export function useAsync<T>(
  key: string | undefined,
  load: (signal: AbortSignal) => Promise<T>,
  { everyMs }: LoadOptions = {},
): Loaded<T> {
  const [answer, setAnswer] = useState<{ key?: string; round?: number; data?: T; error?: Error }>({});
  const [round, setRound] = useState(0);
  const reload = (): void => setRound((last) => last + 1);
  const { data, error } = answer.key === key ? answer : {};
  const isLoading = key !== undefined && (answer.key !== key || answer.round !== round);

  useEffect(() => {
    if (key === undefined) return undefined;
    const asking = new AbortController();
    const settle = (outcome: { data: T } | { error: Error }): void => {
      if (asking.signal.aborted) return;
      setAnswer((last) => ({ key, round, data: last.key === key ? last.data : undefined, ...outcome }));
    };
    load(asking.signal).then(
      (loaded) => settle({ data: loaded }),
      (failure: Error) => settle({ error: failure }),
    );
    return () => asking.abort();
  }, [key, round]);

  useEffect(() => {
    const again = (): void => {
      if (session.value === 'open' && !document.hidden && !isLoading) setRound((last) => last + 1);
    };
    const timer = everyMs ? setInterval(again, everyMs) : undefined;
    const unsubscribe = error ? session.subscribe(again) : undefined;
    return () => {
      clearInterval(timer);
      unsubscribe?.();
    };
  }, [everyMs, isLoading, error]);

  return { data, error, isLoading, reload, set: (given) => setAnswer({ key, round, data: given }) };
}

export function useLoad<T>(url: string | undefined, options?: LoadOptions): Loaded<T> {
  return useAsync(url, (signal) => api.get<T>(url ?? '', { signal }), options);
}

/** A list of the API's `{items, next}` shape. A reload fetches as many pages as were showing. */
export function usePaged<T>(url: string | undefined, options?: LoadOptions): Paged<T> {
  const extending = useRef(false);
  const loaded: Loaded<Page<T> & { pages: number }> = useAsync(url, load, options);
  const { data } = loaded;

  async function load(signal: AbortSignal): Promise<Page<T> & { pages: number }> {
    const kept = extending.current ? data : undefined;
    extending.current = false;
    const wanted = (data?.pages ?? 1) + (kept ? 1 : 0);
    let list = kept ?? { items: [], next: null, pages: 0 };
    do {
      const { items, next } = await api.get<Page<T>>(withQuery(url ?? '', { cursor: list.next }), { signal });
      list = { items: [...list.items, ...items], next, pages: list.pages + 1 };
    } while (list.next && list.pages < wanted);
    return list;
  }

  return {
    ...loaded,
    data: data?.items,
    set: (items) => loaded.set({ next: null, pages: 1, ...data, items }),
    hasMore: Boolean(data?.next),
    more(): void {
      if (loaded.isLoading || !data?.next) return;
      extending.current = true;
      loaded.reload();
    },
  };
}

/** The value, once it has stopped changing. */
export function useDebounced<T>(value: T, ms = 200): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), ms);
    return () => clearTimeout(timer);
  }, [value, ms]);
  return settled;
}
