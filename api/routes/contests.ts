import { z } from 'zod';
import type { Contest } from '../../core/members/schedules/contests.js';
import { newContestSchema } from '../../core/members/schedules/contests.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import type { App } from '../types.js';

const contestSchema = z.object({
  id: z.string(),
  guild_id: z.string(),
  channel_id: z.string(),
  thread_id: z.string().nullable().describe('Null until it has opened'),
  theme: z.string(),
  character: z.string().optional(),
  style: z.string().optional(),
  entries: z.number().describe('For each member'),
  entered: z.number().describe('How many pictures take part'),
  closes_at: z.iso.datetime(),
  closed: z.boolean(),
});
export type ContestView = z.infer<typeof contestSchema>;

export function contestRoutes(app: App, { contests }: Pick<Services, 'contests'>): void {
  const tags = ['schedules'];

  app.get(
    '/api/v1/contests',
    {
      schema: {
        tags,
        summary: 'List contests, newest first',
        querystring: z.object({ ...PAGE_QUERY, guild_id: z.string().optional() }),
        response: { 200: pageSchema(contestSchema), ...REFUSALS },
      },
    },
    async ({ actor, query }) => {
      const { items, next } = await contests.list(actor, { ...query, guildId: query.guild_id });
      return { items: items.map(toView), next };
    },
  );

  app.post(
    '/api/v1/contests',
    {
      schema: {
        tags,
        summary: 'Start a contest now. A schedule of the kind contest repeats one',
        body: newContestSchema,
        response: { 201: contestSchema, ...REFUSALS },
      },
    },
    async ({ actor, body }, reply) => reply.code(201).send(toView(await contests.start(actor, body))),
  );

  app.post(
    '/api/v1/contests/:id/close',
    {
      schema: {
        tags,
        summary: 'Close a contest now, and post its winners',
        params: z.object({ id: z.string() }),
        response: { 200: contestSchema, ...REFUSALS },
      },
    },
    async ({ actor, params }) => toView(await contests.close(actor, params.id)),
  );
}

function toView({ guildId, channelId, threadId, closesAt, isClosed, ...rest }: Contest): ContestView {
  return {
    ...rest,
    guild_id: guildId,
    channel_id: channelId,
    thread_id: threadId,
    closes_at: new Date(closesAt).toISOString(),
    closed: isClosed,
  };
}
