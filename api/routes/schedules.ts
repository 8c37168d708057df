import { z } from 'zod';
import { SCHEDULE_KINDS, SLOT_STATES } from '../../core/base/db/schedule-tables.js';
import { inEnglish } from '../../core/base/i18n/phrases.js';
import { newScheduleSchema, type Schedule } from '../../core/members/schedules/schedule.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import type { App } from '../types.js';

const scheduleSchema = z.object({
  id: z.string(),
  guild_id: z.string(),
  channel_id: z.string(),
  kind: z.enum(SCHEDULE_KINDS),
  title: z.string().nullable(),
  when: z.string(),
  cron: z.string(),
  timezone: z.string(),
  count: z.number(),
  selection: z.record(z.string(), z.unknown()),
  contest: z.object({ hours: z.number(), entries: z.number() }).nullable(),
  paused: z.boolean(),
  paused_reason: z.string().nullable().describe('Why it paused itself'),
  obstacle: z.string().optional().describe('In the list: why its next post would fail'),
  next_runs: z.array(z.iso.datetime()),
  last_run: z.object({ at: z.iso.datetime(), state: z.enum(SLOT_STATES), note: z.string().nullable() }).nullable(),
});
export type ScheduleView = z.infer<typeof scheduleSchema>;

const VERBS = [
  ['pause', 'Pause a schedule'],
  ['resume', 'Resume a schedule from its next slot'],
  ['run', 'Make an extra post now, and follow it in last_run'],
] as const;

export function scheduleRoutes(app: App, { schedules }: Pick<Services, 'schedules'>): void {
  const tags = ['schedules'];
  const one = { tags, params: z.object({ id: z.string() }), response: { 200: scheduleSchema, ...REFUSALS } };

  app.get(
    '/api/v1/schedules',
    {
      schema: {
        tags,
        summary: 'List schedules, oldest first',
        querystring: z.object({ ...PAGE_QUERY, guild_id: z.string().optional() }),
        response: { 200: pageSchema(scheduleSchema), ...REFUSALS },
      },
    },
    async ({ actor, query }) => {
      const { items, next } = await schedules.list(actor, { ...query, guildId: query.guild_id });
      return { items: items.map(toView), next };
    },
  );

  app.post(
    '/api/v1/schedules',
    {
      schema: {
        tags,
        summary: 'Add a schedule',
        body: newScheduleSchema,
        response: { 201: scheduleSchema, ...REFUSALS },
      },
    },
    async ({ actor, body }, reply) => reply.code(201).send(toView(await schedules.add(actor, body))),
  );

  app.get('/api/v1/schedules/:id', { schema: { ...one, summary: 'Read a schedule' } }, async ({ actor, params }) =>
    toView(await schedules.get(actor, params.id)),
  );

  app.put(
    '/api/v1/schedules/:id',
    { schema: { ...one, summary: 'Replace a schedule', body: newScheduleSchema } },
    async ({ actor, params, body }) => toView(await schedules.replace(actor, params.id, body)),
  );

  app.delete('/api/v1/schedules/:id', { schema: { ...one, summary: 'Remove a schedule' } }, async ({ actor, params }) =>
    toView(await schedules.remove(actor, params.id)),
  );

  for (const [verb, summary] of VERBS) {
    app.post(`/api/v1/schedules/:id/${verb}`, { schema: { ...one, summary } }, async ({ actor, params }) =>
      toView(await schedules[verb](actor, params.id)),
    );
  }
}

function toView(schedule: Schedule): z.infer<typeof scheduleSchema> {
  const { id, kind, title, when, cron, count, selection, contest, lastRun } = schedule;
  const iso = (time: number): string => new Date(time).toISOString();
  return {
    ...{ id, kind, title, when, cron, count, selection, contest },
    guild_id: schedule.guildId,
    channel_id: schedule.channelId,
    timezone: schedule.timeZone,
    paused: schedule.isPaused,
    paused_reason: schedule.pausedReason && inEnglish(schedule.pausedReason),
    obstacle: schedule.obstacle && inEnglish(schedule.obstacle),
    next_runs: schedule.nextRuns.map(iso),
    last_run: lastRun && { ...lastRun, note: lastRun.note && inEnglish(lastRun.note), at: iso(lastRun.at) },
  };
}
