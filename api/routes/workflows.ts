import { z } from 'zod';
import { UserError } from '../../core/base/common/errors.js';
import { pageOf } from '../../core/base/common/page.js';
import { LIBRARY_LIMITS } from '../../core/library/entries/limits.js';
import { workflowSchema, workflowView, workflowViews } from '../../core/planning/workflows/view.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import type { App } from '../types.js';

export function workflowRoutes(app: App, { workflows }: Pick<Services, 'workflows'>): void {
  const tags = ['workflows'];

  app.get(
    '/api/v1/workflows',
    {
      schema: {
        tags,
        summary: 'List the workflows of the library and the servers, with what each lacks',
        querystring: z.object(PAGE_QUERY),
        response: { 200: pageSchema(workflowSchema), ...REFUSALS },
      },
    },
    async ({ actor, query: { cursor, limit } }) => {
      const all = workflowViews(await workflows.fresh(actor));
      const start = all.findIndex(({ id }) => id === cursor) + 1;
      if (cursor && start === 0)
        throw new UserError('invalid_request', 'cursor: the list has changed. Start again without it.');
      return pageOf(all.slice(start), limit, ({ id }) => id);
    },
  );

  app.patch(
    '/api/v1/workflows/:id',
    {
      schema: {
        tags,
        summary: 'Switch a workflow on or off',
        params: z.object({ id: z.string() }),
        body: z.strictObject({ enabled: z.boolean() }),
        response: { 200: workflowSchema, ...REFUSALS },
      },
    },
    async ({ actor, params, body }) => workflowView(await workflows.setEnabled(actor, params.id, body.enabled)),
  );

  app.post(
    '/api/v1/workflows/convert',
    {
      bodyLimit: LIBRARY_LIMITS.workflowBytes,
      schema: {
        tags,
        summary: "Convert a workflow from the editor's format to an API graph",
        body: z.record(z.string(), z.unknown()),
        response: { 200: z.object({ graph: z.record(z.string(), z.unknown()) }), ...REFUSALS },
      },
    },
    async ({ actor, body }) => ({ graph: await workflows.convert(actor, body) }),
  );
}
