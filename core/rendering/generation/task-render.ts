import { UserError } from '../../base/common/errors.js';
import { hasEnded } from '../../base/db/job-tables.js';
import { phrase } from '../../base/i18n/phrases.js';
import { type ItemContext, TASK_CANCELLED, type TaskItem } from '../../base/tasks/task.js';
import type { ActiveJob } from '../queue/active-job.js';
import type { JobRecord, Records } from '../queue/records.js';
import type { RenderQueue } from '../queue/render-queue.js';
import type { Generation, Order } from './generation.js';

export interface Rendering {
  generation: Generation;
  queue: RenderQueue;
  records: Records;
}

/** Renders a task item's order, once however often Troupe restarts. Throws unless some image came of it. */
export async function renderForTask(
  parts: Rendering,
  { actor, memo, remember, progress, signal }: ItemContext<unknown>,
  order: () => Order,
): Promise<{ requestId: string; jobs: JobRecord[] }> {
  const earlier = memo ? await parts.records.request(memo) : undefined;
  const request = earlier ?? (await parts.generation.submit(actor, order()));
  await remember(request.id);
  const fractions = request.jobs.map(() => 0);
  const jobs = await Promise.all(
    request.jobs.map(async ({ id }, index) => {
      const advance = (fraction: number): void => {
        fractions[index] = fraction;
        progress(fractions.reduce((sum, part) => sum + part) / fractions.length);
      };
      const job = await awaitJob(parts, id, { signal, progress: advance });
      advance(1);
      return job;
    }),
  );
  if (jobs.some(({ image }) => image)) return { requestId: request.id, jobs };
  const reason = jobs.find(({ error }) => error)?.error;
  throw new UserError('unavailable', reason ?? 'Its job was cancelled, or its image deleted.');
}

/** The `finish` of a task with one item: the task ends as that item did. */
export async function asOnlyItem([item]: TaskItem[]): Promise<unknown> {
  if (item?.error) throw new UserError('unavailable', item.error);
  return item?.result;
}

interface Waiting {
  signal: AbortSignal;
  /** How far the job is, from 0 to 1. */
  progress?(fraction: number): void;
}

/**
 * Resolves with the job once it has ended, in whatever way, and rejects with the signal's reason.
 * A cancelled task cancels its job. A stopping Troupe leaves it in the queue, to be awaited again.
 */
async function awaitJob(
  { queue, records }: { queue: RenderQueue; records: Records },
  jobId: string,
  { signal, progress }: Waiting,
): Promise<JobRecord> {
  let wake = (): void => {};
  const woken = new Promise<void>((resolve) => {
    wake = resolve;
  });
  const onEnded = ({ id }: ActiveJob): unknown => id === jobId && wake();
  const onProgress = ({ id }: ActiveJob): unknown =>
    id === jobId && progress?.(queue.standings().find(({ job }) => job.id === id)?.fraction ?? 0);
  const read = async (): Promise<JobRecord> => {
    const found = await records.job(jobId);
    if (!found) throw new UserError('not_found', phrase('queue.unknownJob'));
    return found.job;
  };

  // Listening starts before the first look, or an end between the two would be missed.
  queue.events.on('ended', onEnded).on('progress', onProgress);
  signal.addEventListener('abort', wake);
  try {
    const job = await read();
    if (hasEnded(job)) return job;
    if (!signal.aborted) await woken;
    if (signal.reason === TASK_CANCELLED) await queue.cancel(({ id }) => id === jobId);
    signal.throwIfAborted();
    return await read();
  } finally {
    queue.events.off('ended', onEnded).off('progress', onProgress);
    signal.removeEventListener('abort', wake);
  }
}
