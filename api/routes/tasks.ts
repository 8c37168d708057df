import { z } from 'zod';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import { taskSchema, toTaskView, withEnglishError } from '../task-view.js';
import type { App } from '../types.js';

const itemStatus = z.enum(['pending', 'done', 'skipped', 'failed']);
const itemSchema = z.object({
  item: z.string(),
  status: itemStatus,
  result: z.unknown(),
  error: z.string().nullable().describe('Why it failed or was skipped'),
});
export type TaskItemView = z.infer<typeof itemSchema>;

export function taskRoutes(app: App, { tasks }: Pick<Services, 'tasks'>): void {
  const tags = ['tasks'];
  const one = { tags, params: z.object({ id: z.string() }), response: { 200: taskSchema, ...REFUSALS } };

  app.get(
    '/api/v1/tasks',
    {
      schema: {
        tags,
        summary: 'List tasks, newest first',
        querystring: z.object(PAGE_QUERY),
        response: { 200: pageSchema(taskSchema), ...REFUSALS },
      },
    },
    async ({ actor, query }) => {
      const { items, next } = await tasks.list(actor, query);
      return { items: items.map(toTaskView), next };
    },
  );

  app.get('/api/v1/tasks/:id', { schema: { ...one, summary: 'Follow a task' } }, async ({ actor, params }) =>
    toTaskView(await tasks.get(actor, params.id)),
  );

  app.delete('/api/v1/tasks/:id', { schema: { ...one, summary: 'Cancel a task' } }, async ({ actor, params }) =>
    toTaskView(await tasks.cancel(actor, params.id)),
  );

  app.get(
    '/api/v1/tasks/:id/items',
    {
      schema: {
        ...one,
        summary: 'The result or error of each item',
        querystring: z.object({ ...PAGE_QUERY, status: itemStatus.optional() }),
        response: { 200: pageSchema(itemSchema), ...REFUSALS },
      },
    },
    async ({ actor, params, query }) => {
      const { items, next } = await tasks.items(actor, params.id, query);
      return { items: items.map(withEnglishError), next };
    },
  );
}
