import { z } from 'zod';
import { memberOf, sentenceOf } from '../../core/base/audit/audit-sentence.js';
import { PIXEL_FLAGS } from '../../core/base/db/gallery-tables.js';
import { REPORT_STATUSES } from '../../core/base/db/moderation-tables.js';
import { inEnglish } from '../../core/base/i18n/phrases.js';
import { MAX_REASON } from '../../core/members/moderation/bans.js';
import { type Report, VERDICTS, verdictsFor } from '../../core/members/moderation/reports.js';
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
  text: z.string().describe('All of it as a sentence, with names'),
});

const banSchema = z.object({
  guild_id: z.string(),
  user_id: z.string(),
  created_at,
  banned_by: z.string(),
  ends_at: z.number().nullable().describe('Milliseconds since 1970, or null for a ban without an end'),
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
  pixel_flag: z.enum(PIXEL_FLAGS).nullable(),
  verdicts: z.array(z.enum(VERDICTS)).describe('What may still be decided'),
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
      const names = await audit.namesOf(items.flatMap((entry) => [entry.actorId, memberOf(entry)]));
      const showing = { person: (id: string) => names.get(id) ?? id, text: String };
      return {
        items: items.map((entry) => ({
          ...entry,
          created_at: entry.createdAt,
          guild_id: entry.guildId,
          actor_id: entry.actorId,
          text: inEnglish(sentenceOf(entry, showing)).trim(),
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
          ends_at: z.number().int().positive().max(8e15).optional().describe('Milliseconds since 1970'),
        }),
        response: { 200: banSchema.extend({ cancelled: z.number() }), ...REFUSALS },
      },
    },
    ({ actor, body }) => bans.add(actor, body.guild_id, body.user_id, body.reason, { endsAt: body.ends_at }),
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
        querystring: listQuery.extend({
          status: z.enum(REPORT_STATUSES).optional(),
          flagged: z.stringbool().optional().describe("The pixel check's reports, or else members'"),
        }),
        response: { 200: pageSchema(reportSchema), ...REFUSALS },
      },
    },
    async ({ actor, query }) => {
      const { items, next } = await reports.list(actor, { ...query, guildId: query.guild_id });
      return { items: items.map(toReportView), next };
    },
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
    async ({ actor, params }) => toReportView(await reports.decide(actor, params.id, params.verdict)),
  );

  app.get(
    '/api/v1/names',
    {
      schema: {
        tags,
        summary: 'The names under which members were last seen, by id',
        querystring: z.object({ ids: z.string().max(5000).describe('Separated by commas') }),
        response: { 200: z.record(z.string(), z.string()), ...REFUSALS },
      },
    },
    async ({ query }) => Object.fromEntries(await audit.namesOf(query.ids.split(','))),
  );
}

function toReportView(report: Report): ReportView {
  return { ...report, verdicts: verdictsFor(report) };
}
