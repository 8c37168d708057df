import { z } from 'zod';
import { UserError } from '../../core/base/common/errors.js';
import { pageOf } from '../../core/base/common/page.js';
import { LIBRARY_LIMITS } from '../../core/library/entries/limits.js';
import {
  routeSchema,
  routeViews,
  workflowSchema,
  workflowView,
  workflowViews,
} from '../../core/planning/workflows/view.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import type { App } from '../types.js';
import { upload, uploadOf } from '../uploads.js';

export type { RouteView, WorkflowView } from '../../core/planning/workflows/view.js';

export function workflowRoutes(app: App, { workflows, editor }: Pick<Services, 'workflows' | 'editor'>): void {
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
    async ({ actor, params, body }) =>
      workflowView(await workflows.setEnabled(actor, params.id, body.enabled), workflows.current()),
  );

  app.get(
    '/api/v1/workflows/models',
    {
      schema: {
        tags,
        summary: "The servers' models, and what each is rendered with",
        response: { 200: pageSchema(routeSchema), ...REFUSALS },
      },
    },
    async ({ actor }) => ({ items: routeViews(await workflows.fresh(actor)), next: null }),
  );

  app.post(
    '/api/v1/workflows',
    {
      ...upload('a workflow or a PNG', LIBRARY_LIMITS.workflowPictureBytes),
      schema: {
        tags,
        summary: 'Add a workflow, or a PNG that ComfyUI made, to the library, as the raw body',
        querystring: z.object({ name: z.string().trim().min(1).max(300).describe("The file's name") }),
        response: { 201: workflowSchema, ...REFUSALS },
      },
    },
    async (request, reply) => {
      const name = await editor.addWorkflow(request.actor, request.query.name, uploadOf(request));
      const known = await workflows.fresh(request.actor);
      const added = known.find(`library:${name}`);
      if (!added)
        throw new UserError('invalid_request', 'It was saved, but cannot be read. The Library page says why.');
      return reply.code(201).send(workflowView(added, known));
    },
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
