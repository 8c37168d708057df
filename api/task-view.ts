import { z } from 'zod';
import { inEnglish, type Sentence } from '../core/base/i18n/phrases.js';
import type { Task } from '../core/base/tasks/task.js';

/** What a route that starts slow work answers, with 202. */
export const taskSchema = z.object({
  id: z.string(),
  kind: z.string(),
  status: z.enum(['pending', 'running', 'done', 'failed', 'cancelled']),
  created_at: z.iso.datetime(),
  finished_at: z.iso.datetime().nullable(),
  progress: z.number().describe('From 0 to 1'),
  activity: z.array(z.string()).describe('What its running items are doing, where they say'),
  total: z.number().nullable().describe('How many items it has, once they are listed'),
  done: z.number(),
  skipped: z.number(),
  failed: z.number().describe('Items that failed. The task itself goes on'),
  result: z.unknown(),
  error: z.string().nullable(),
});
export type TaskView = z.infer<typeof taskSchema>;

export function withEnglishError<Item extends { error: Sentence | null }>(
  item: Item,
): Omit<Item, 'error'> & { error: string | null } {
  return { ...item, error: item.error && inEnglish(item.error) };
}

export function toTaskView({ createdAt, finishedAt, counts, ...task }: Task): TaskView {
  const finished_at = finishedAt === null ? null : new Date(finishedAt).toISOString();
  return { ...withEnglishError(task), ...counts, created_at: new Date(createdAt).toISOString(), finished_at };
}
