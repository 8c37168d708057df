import { sql } from 'kysely';
import type { Actor } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { isInForce } from '../../base/audit/bans-in-force.js';
import { assertModeratorOf } from '../../base/audit/moderators.js';
import { UserError } from '../../base/common/errors.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import { truncate, wellFormed } from '../../base/common/text.js';
import type { Database } from '../../base/db/database.js';
import type { Tables } from '../../base/db/tables.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Records } from '../../rendering/queue/records.js';
import type { RenderQueue } from '../../rendering/queue/render-queue.js';

export const MAX_REASON = 400;

export type Ban = Tables['bans'];

export interface BanTerms {
  /** Without it, the ban has no end. */
  endsAt?: number | undefined;
  /** The reason is put after an earlier one, and not in its place. */
  addsReason?: boolean;
}

export interface BanOptions {
  db: Database;
  queue: RenderQueue;
  records: Records;
  audit: AuditLog;
}

/** Who may not use Troupe in a server. */
export interface Bans {
  /** Also cancels the member's unfinished jobs there. Banning again without a reason keeps the earlier one. */
  add(
    actor: Actor,
    guildId: string,
    userId: string,
    reason: string,
    terms?: BanTerms,
  ): Promise<Ban & { cancelled: number }>;
  /** Enters a warning into the audit log, and returns how many the member has there. */
  warn(actor: Actor, guildId: string, userId: string, reason: string): Promise<number>;
  lift(actor: Actor, guildId: string, userId: string): Promise<void>;
  /** Without a server, those of all. */
  list(actor: Actor, query: PageQuery & { guildId?: string }): Promise<Page<Ban>>;
}

export function createBans({ db, queue, records, audit }: BanOptions): Bans {
  return {
    async add(actor, guildId, userId, typed, { endsAt, addsReason } = {}): ReturnType<Bans['add']> {
      assertModeratorOf(actor, guildId);
      if (userId === actor.id) throw new UserError('invalid_request', phrase('moderate.notYourself'));
      const given = wellFormed(typed).trim();
      const standing = db.selectFrom('bans').select('reason').where('guild_id', '=', guildId).where(isInForce());
      const earlier = await standing.where('user_id', '=', userId).executeTakeFirst();
      const reasons = [(addsReason || !given) && earlier?.reason, given];
      const reason = truncate(reasons.filter(Boolean).join('; '), MAX_REASON);
      const ban = {
        guild_id: guildId,
        user_id: userId,
        created_at: Date.now(),
        banned_by: actor.id,
        reason,
        ends_at: endsAt ?? null,
      };
      await db.replaceInto('bans').values(ban).execute();
      await audit.record(
        actor,
        'member.banned',
        [userId, reason, endsAt && `(until ${new Date(endsAt).toISOString().slice(0, 16).replace('T', ' ')} UTC)`]
          .filter(Boolean)
          .join(' '),
        guildId,
      );
      const theirs = await records.origins({ ownerId: userId, guildId });
      const requestIds = new Set(theirs.map(({ id }) => id));
      return { ...ban, cancelled: await queue.cancel(({ requestId }) => requestIds.has(requestId)) };
    },

    async warn(actor, guildId, userId, reason): Promise<number> {
      assertModeratorOf(actor, guildId);
      await audit.record(actor, 'member.warned', `${userId} ${reason}`, guildId);
      const warnings = db
        .selectFrom('audit_log')
        .select('id')
        .where('guild_id', '=', guildId)
        .where('action', '=', 'member.warned');
      return (await warnings.where('detail', 'like', `${userId} %`).execute()).length;
    },

    async lift(actor, guildId, userId): Promise<void> {
      assertModeratorOf(actor, guildId);
      const { numDeletedRows } = await db
        .deleteFrom('bans')
        .where('guild_id', '=', guildId)
        .where('user_id', '=', userId)
        .where(isInForce())
        .executeTakeFirstOrThrow();
      if (numDeletedRows === 0n) throw new UserError('not_found', phrase('moderate.notBanned'));
      await audit.record(actor, 'member.unbanned', userId, guildId);
    },

    async list(actor, { guildId, cursor, limit }): Promise<Page<Ban>> {
      assertModeratorOf(actor, guildId ?? null);
      let query = db.selectFrom('bans').selectAll().where(isInForce()).orderBy('guild_id').orderBy('user_id');
      if (guildId) query = query.where('guild_id', '=', guildId);
      if (cursor) query = query.where(sql<string>`guild_id || '-' || user_id`, '>', cursor);
      return pageOf(await query.limit(limit + 1).execute(), limit, (ban) => `${ban.guild_id}-${ban.user_id}`);
    },
  };
}
