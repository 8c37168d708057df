import { useEffect, useRef, useState } from 'preact/hooks';
import type { Accepted } from '../../../routes/generate.js';
import type { JobView } from '../../../routes/jobs.js';
import { api, messageOf, path } from '../../lib/api.js';
import { hasEnded } from '../../lib/events.js';
import { count } from '../../lib/format.js';
import { Store } from '../../lib/store.js';
import type { Data } from '../library/form/data.js';

export const MAX_CAP = 100;
const MAX_SHOWN = 24;
const POLL_MS = 500;

/** Newest first. They outlast a visit to another page. */
export const jobIds = new Store<string[]>([]);

export async function submit(selection: Data): Promise<string[]> {
  const ids = (await api.post<Accepted>('/api/v1/generate', selection)).jobs.map(({ job_id }) => job_id);
  jobIds.set([...ids, ...jobIds.value].slice(0, MAX_SHOWN));
  return ids;
}

export function cancel(id: string): Promise<unknown> {
  return api.delete(path`/api/v1/job/${id}`);
}

/** Polls, because a tab in the background has no event stream. Stopping cancels the job. */
async function ended(id: string, signal: AbortSignal): Promise<JobView> {
  for (;;) {
    const job = await api.get<JobView>(path`/api/v1/job/${id}`);
    if (hasEnded(job)) return job;
    if (signal.aborted) return (await cancel(id)) as JobView;
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

export interface Endless {
  isRunning: boolean;
  note: string;
  start(cap: number): void;
  stop(): void;
}

/** One picture after another, each from the selection as it then stands. Leaving the page stops it. */
export function useEndless(selection: Data): Endless {
  const [state, setState] = useState({ isRunning: false, note: '' });
  const latest = useRef(selection);
  latest.current = selection;
  const run = useRef<AbortController | undefined>(undefined);
  const stop = (): void => run.current?.abort();
  useEffect(() => stop, []);

  async function start(cap: number): Promise<void> {
    run.current = new AbortController();
    const { signal } = run.current;
    let [made, reason] = [0, ''];
    try {
      while (made < cap && !signal.aborted) {
        setState({ isRunning: true, note: `Endless: picture ${made + 1} of ${cap}` });
        // A fixed seed, typed or a preset's, would give the same picture every time.
        const [id = ''] = await submit({ ...latest.current, count: 1, seed: Math.floor(Math.random() * 2 ** 48) });
        const job = await ended(id, signal);
        if (job.status === 'failed') reason = job.error ?? '';
        if (job.status !== 'done') break;
        made += 1;
      }
    } catch (error) {
      if (!signal.aborted) reason = messageOf(error);
    }
    const how = made === cap ? 'reached its cap of' : 'stopped after';
    setState({ isRunning: false, note: `Endless ${how} ${count(made, 'picture')}. ${reason}`.trim() });
  }

  return { ...state, start, stop };
}
