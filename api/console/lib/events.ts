import { useEffect, useRef } from 'preact/hooks';
import type { JobEvent } from '../../routes/events.js';
import type { JobView } from '../../routes/jobs.js';
import type { TaskView } from '../../task-view.js';
import { path, session } from './api.js';
import { useLoad } from './load.js';

interface Events {
  job: JobEvent;
  task: TaskView;
}

const REOPEN_MS = 5000;
const POLL_MS = 3000;
const relay = new EventTarget();
let followers = 0;
let source: EventSource | undefined;

/** One stream for the page, and none for a hidden tab: a browser has only six connections to a host. */
function adjustStream(): void {
  const isWanted = followers > 0 && !document.hidden && session.value === 'open';
  if (!isWanted || source?.readyState === EventSource.CLOSED) {
    source?.close();
    source = undefined;
  }
  if (!isWanted || source) return;
  source = new EventSource('/api/v1/events');
  source.onerror = () => setTimeout(adjustStream, REOPEN_MS);
  for (const name of ['job', 'task']) {
    source.addEventListener(name, ({ data }) => {
      relay.dispatchEvent(new CustomEvent(name, { detail: JSON.parse(data) }));
    });
  }
}

export function useEvents<Name extends keyof Events>(name: Name, listener: (data: Events[Name]) => void): void {
  const latest = useRef(listener);
  latest.current = listener;
  useEffect(() => {
    const hear = (event: Event): void => latest.current((event as CustomEvent).detail);
    const adjust = (): void => adjustStream();
    const unsubscribe = session.subscribe(adjust);
    relay.addEventListener(name, hear);
    document.addEventListener('visibilitychange', adjust);
    followers += 1;
    adjust();
    return () => {
      unsubscribe();
      relay.removeEventListener(name, hear);
      document.removeEventListener('visibilitychange', adjust);
      followers -= 1;
      adjust();
    };
  }, [name]);
}

export function hasEnded({ status }: { status: string }): boolean {
  return status !== 'pending' && status !== 'running';
}

/** Also polls until the end, because the stream does not replay what it missed. */
function useUntilEnded<T extends { status: string }>(
  url: string | undefined,
  onEnd?: (ended: T) => void,
): ReturnType<typeof useLoad<T>> {
  const endedUrl = useRef<string | undefined>(undefined);
  const loaded = useLoad<T>(url, { everyMs: endedUrl.current === url ? undefined : POLL_MS });
  useEffect(() => {
    if (!loaded.data || !hasEnded(loaded.data) || endedUrl.current === url) return;
    endedUrl.current = url;
    loaded.set(loaded.data);
    onEnd?.(loaded.data);
  });
  return loaded;
}

/** Follows a task. `onEnd` is called once. */
export function useTask(id: string | undefined, onEnd?: (task: TaskView) => void): TaskView | undefined {
  const { data, set, reload } = useUntilEnded(id && path`/api/v1/tasks/${id}`, onEnd);
  useEvents('task', (task) => {
    if (task.id !== id || (data && hasEnded(data))) return;
    if (hasEnded(task)) reload();
    else set(task);
  });
  return data;
}

export type LiveJob = JobView & { preview_url?: string | null };

/** A preview's address stays the same while its picture changes. */
export function freshPreview({ preview_url, progress }: JobEvent): string | null {
  return preview_url && `${preview_url}?at=${progress}`;
}

/** Follows a job, with its newest preview. `onEnd` is called once. */
export function useJob(id: string | undefined, onEnd?: (job: JobView) => void): LiveJob | undefined {
  const { data, set, reload } = useUntilEnded<LiveJob>(id && path`/api/v1/job/${id}`, onEnd);
  const preview = useRef<JobEvent | undefined>(undefined);
  useEvents('job', (event) => {
    if (event.id !== id || (data && hasEnded(data))) return;
    preview.current = event;
    if (hasEnded(event)) reload();
    else if (data) set({ ...data, ...event });
  });
  const seen = preview.current;
  return data && { ...data, preview_url: seen && seen.id === id && !hasEnded(data) ? freshPreview(seen) : null };
}
