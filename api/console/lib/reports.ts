import { useEffect } from 'preact/hooks';
import { withQuery } from './api.js';
import { type Page, useLoad } from './load.js';
import { Store, useStore } from './store.js';

const decisions = new Store(0);

export function noteDecision(): void {
  decisions.set(decisions.value + 1);
}

/** `flagged` asks only about the pixel check's, or only about members'. */
export function useHasOpenReport(flagged?: boolean): boolean {
  const url = withQuery('/api/v1/reports', { status: 'open', limit: 1, flagged });
  const { data, reload } = useLoad<Page<unknown>>(url, { everyMs: 30_000 });
  const round = useStore(decisions);
  useEffect(() => void (data && reload()), [round]);
  return Boolean(data?.items.length);
}
