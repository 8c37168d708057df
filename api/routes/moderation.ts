import { z } from 'zod';
import { REPORT_STATUSES } from '../../core/base/db/moderation-tables.js';
import { MAX_REASON } from '../../core/members/moderation/bans.js';
import { VERDICTS } from '../../core/members/moderation/reports.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import type { App } from '../types.js';

const discordId = z.string().regex(/^\d{1,20}$/, 'must be a Discord id');
const listQuery = z.object({ ...PAGE_QUERY, guild_id: discordId.optional().describe('Without it, every server') });
const created_at = z.number().describe('Milliseconds since 1970');

const entrySchema = z.object({
  id: z.string(),
  created_at,
  guild_id: z.string().nullable(),
  actor_id: z.string(),
  action: z.string(),
  detail: z.string(),
});

const banSchema = z.object({
  guild_id: z.string(),
  user_id: z.string(),
  created_at,
  banned_by: z.string(),
  reason: z.string(),
});

const reportSchema = z.object({
  id: z.string(),
  created_at,
  guild_id: z.string().nullable(),
  channel_id: z.string().nullable(),
  image_id: z.string(),
  owner_id: z.string().nullable(),
  reporter_id: z.string(),
  reason: z.string(),
  status: z.enum(REPORT_STATUSES),
  handled_by: z.string().nullable(),
  handled_at: z.number().nullable(),
});

export type AuditView = z.infer<typeof entrySchema>;
export type BanView = z.infer<typeof banSchema>;
export type ReportView = z.infer<typeof reportSchema>;

export function moderationRoutes(app: App, { audit, moderation }: Pick<Services, 'audit' | 'moderation'>): void {
  const tags = ['moderation'];
  const { bans, reports } = moderation;

  app.get(
    '/api/v1/audit',
    {
      schema: {
        tags,
        summary: 'Refusals and admin actions, newest first',
        querystring: listQuery,
        response: { 200: pageSchema(entrySchema), ...REFUSALS },
      },
    },
    async ({ actor, query }) => {
      const { items, next } = await audit.list(actor, { ...query, guildId: query.guild_id });
      return {
        items: items.map(({ createdAt, guildId, actorId, ...rest }) => ({
          ...rest,
          created_at: createdAt,
          guild_id: guildId,
          actor_id: actorId,
        })),
        next,
      };
    },
  );

  app.get(
    '/api/v1/bans',
    {
      schema: {
        tags,
        summary: 'List bans',
        querystring: listQuery,
        response: { 200: pageSchema(banSchema), ...REFUSALS },
      },
    },
    ({ actor, query }) => bans.list(actor, { ...query, guildId: query.guild_id }),
  );

  app.post(
    '/api/v1/bans',
    {
      schema: {
        tags,
        summary: 'Ban a member in a server, and cancel their unfinished jobs there',
        body: z.strictObject({
          guild_id: discordId,
          user_id: discordId,
          reason: z.string().max(MAX_REASON).default(''),
        }),
        response: { 200: banSchema.extend({ cancelled: z.number() }), ...REFUSALS },
      },
    },
    ({ actor, body }) => bans.add(actor, body.guild_id, body.user_id, body.reason),
  );

  app.delete(
    '/api/v1/bans/:guild_id/:user_id',
    {
      schema: {
        tags,
        summary: 'Lift a ban',
        params: z.object({ guild_id: discordId, user_id: discordId }),
        response: { 200: z.object({ lifted: z.literal(true) }), ...REFUSALS },
      },
    },
    async ({ actor, params }) => {
      await bans.lift(actor, params.guild_id, params.user_id);
      return { lifted: true as const };
    },
  );

  app.get(
    '/api/v1/reports',
    {
      schema: {
        tags,
        summary: 'List reports, newest first',
        querystring: listQuery.extend({ status: z.enum(REPORT_STATUSES).optional() }),
        response: { 200: pageSchema(reportSchema), ...REFUSALS },
      },
    },
    ({ actor, query }) => reports.list(actor, { ...query, guildId: query.guild_id }),
  );

  app.post(
    '/api/v1/reports/:id/:verdict',
    {
      schema: {
        tags,
        summary: 'Settle a report',
        params: z.object({ id: z.string(), verdict: z.enum(VERDICTS) }),
        response: { 200: reportSchema, ...REFUSALS },
      },
    },
    ({ actor, params }) => reports.decide(actor, params.id, params.verdict),
  );
}
