import { useEffect } from 'preact/hooks';
import { api, withQuery } from './api.js';
import { Store, useStore } from './store.js';

const MOST_AT_ONCE = 100;
const names = new Store<Record<string, string>>({ operator: 'The operator', 'pixel-check': 'The picture check' });
const asked = new Set(Object.keys(names.value));
const waiting: string[] = [];

async function askForWaiting(): Promise<void> {
  const ids = waiting.splice(0, MOST_AT_ONCE);
  if (ids.length === 0) return;
  try {
    const found = await api.get<Record<string, string>>(withQuery('/api/v1/names', { ids: ids.join() }));
    names.set({ ...found, ...names.value });
  } catch {
    for (const id of ids) asked.delete(id);
  }
}

/** The name under which a member was last seen. All the rows of a list share one request. */
export function useName(id: string): string {
  const known = useStore(names);
  useEffect(() => {
    if (asked.has(id)) return;
    asked.add(id);
    waiting.push(id);
    setTimeout(askForWaiting, 20);
  }, [id]);
  return Object.hasOwn(known, id) ? (known[id] as string) : `Member ${id}`;
}
