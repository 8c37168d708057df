import { UserError } from '../../base/common/errors.js';
import type { ItemContext, TaskItem } from '../../base/tasks/task.js';
import type { JobRecord, Records } from '../queue/records.js';
import type { RenderQueue } from '../queue/render-queue.js';
import { awaitJob } from './await-job.js';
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
