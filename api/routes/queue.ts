import { z } from 'zod';
import { queueControls } from '../../core/members/moderation/queue-controls.js';
import { HISTORY_PERIODS, queueHistory } from '../../core/rendering/queue/history.js';
import type { RenderQueue } from '../../core/rendering/queue/render-queue.js';
import { statusOf } from '../../core/rendering/queue/status.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import type { App } from '../types.js';

const statusSchema = z.object({
  paused: z.boolean(),
  running: z.number(),
  waiting: z.number(),
  wait_ms: z.number().nullable().describe('Estimated time until the queue is empty'),
  servers: z.array(
    z.object({
      id: z.string(),
      name: z.string(),
      state: z.enum(['offline', 'drained', 'busy', 'idle']),
      checkpoint: z.string().nullable(),
      busy_share: z.number(),
    }),
  ),
});

const itemSchema = z.object({
  id: z.string(),
  owner_id: z.string(),
  position: z.number().describe('0 while rendering, 1 when next'),
  wait_ms: z.number().nullable(),
  progress: z.number(),
  checkpoint: z.string(),
  background: z.boolean(),
});

const queueSchema = statusSchema.extend({ items: z.array(itemSchema), next: z.string().nullable() });
export type QueueView = z.infer<typeof queueSchema>;

const historySchema = z.object({
  step_ms: z.number(),
  steps: z.array(
    z.object({
      at: z.iso.datetime().describe('When the step begins'),
      done: z.number(),
      failed: z.number(),
      wait_ms: z.number().nullable().describe('The mean time from request to image, less the render'),
      render_ms: z.number().nullable().describe('The mean render time'),
    }),
  ),
});
export type HistoryView = z.infer<typeof historySchema>;

export function queueRoutes(app: App, { queue, audit, db }: Pick<Services, 'queue' | 'audit' | 'db'>): void {
  const controls = queueControls({ queue, audit });
  const tags = ['queue'];
  const response = { 200: statusSchema, ...REFUSALS };

  app.get(
    '/api/v1/queue',
    {
      schema: {
        tags,
        summary: 'The servers, and the unfinished jobs in order',
        querystring: z.object({
          limit: z.coerce.number().int().min(1).max(1000).default(100),
          cursor: z.coerce.number().int().min(0).default(0),
        }),
        response: { 200: queueSchema, ...REFUSALS },
      },
    },
    ({ query: { cursor, limit } }) => {
      const standings = queue.standings();
      const items = standings.slice(cursor, cursor + limit).map(({ job, position, waitMs, fraction }) => ({
        id: job.id,
        owner_id: job.ownerId,
        position,
        wait_ms: waitMs ?? null,
        progress: fraction,
        checkpoint: job.checkpoint,
        background: job.background,
      }));
      return { ...toStatus(queue), items, next: cursor + limit < standings.length ? String(cursor + limit) : null };
    },
  );

  app.get(
    '/api/v1/queue/history',
    {
      schema: {
        tags,
        summary: 'Throughput and waits over time',
        querystring: z.object({ period: z.enum(['hour', 'day', 'week']).default('day') }),
        response: { 200: historySchema, ...REFUSALS },
      },
    },
    async ({ actor, query: { period } }) => ({
      step_ms: HISTORY_PERIODS[period].stepMs,
      steps: (await queueHistory(actor, db, period)).map(({ at, waitMs, renderMs, ...counts }) => ({
        ...counts,
        at: new Date(at).toISOString(),
        wait_ms: waitMs,
        render_ms: renderMs,
      })),
    }),
  );

  for (const [verb, paused, summary] of [
    ['pause', true, 'Start no more jobs'],
    ['resume', false, 'Start jobs again'],
  ] as const) {
    app.post(`/api/v1/queue/${verb}`, { schema: { tags, summary, response } }, async ({ actor }) => {
      await controls.setPaused(actor, paused);
      return toStatus(queue);
    });
  }

  for (const [verb, drained, summary] of [
    ['drain', true, 'Give a server no more jobs'],
    ['resume', false, 'Give a drained server jobs again'],
  ] as const) {
    app.post(
      `/api/v1/queue/servers/:id/${verb}`,
      { schema: { tags, summary, params: z.object({ id: z.string() }), response } },
      async ({ actor, params }) => {
        await controls.setDrained(actor, params.id, drained);
        return toStatus(queue);
      },
    );
  }

  app.post(
    '/api/v1/queue/clear',
    {
      schema: {
        tags,
        summary: 'Cancel every waiting job',
        response: { 200: z.object({ cancelled: z.number() }), ...REFUSALS },
      },
    },
    async ({ actor }) => ({ cancelled: await controls.clear(actor) }),
  );
}

function toStatus(queue: RenderQueue): z.infer<typeof statusSchema> {
  const { waitMs, servers, ...counts } = statusOf(queue);
  return {
    ...counts,
    wait_ms: waitMs ?? null,
    servers: servers.map(({ busyShare, checkpoint, ...server }) => ({
      ...server,
      checkpoint: checkpoint ?? null,
      busy_share: busyShare,
    })),
  };
}
