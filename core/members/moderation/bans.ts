import { sql } from 'kysely';
import type { Actor } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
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

export interface BanOptions {
  db: Database;
  queue: RenderQueue;
  records: Records;
  audit: AuditLog;
}

/** Who may not use Troupe in a server. */
export interface Bans {
  /** Also cancels the member's unfinished jobs there. Banning again replaces the reason. */
  add(actor: Actor, guildId: string, userId: string, reason: string): Promise<Ban & { cancelled: number }>;
  lift(actor: Actor, guildId: string, userId: string): Promise<void>;
  /** Without a server, those of all. */
  list(actor: Actor, query: PageQuery & { guildId?: string }): Promise<Page<Ban>>;
}

export function createBans({ db, queue, records, audit }: BanOptions): Bans {
  return {
    async add(actor, guildId, userId, typed): ReturnType<Bans['add']> {
      assertModeratorOf(actor, guildId);
      if (userId === actor.id) throw new UserError('invalid_request', phrase('moderate.notYourself'));
      const reason = truncate(wellFormed(typed).trim(), MAX_REASON);
      const ban = { guild_id: guildId, user_id: userId, created_at: Date.now(), banned_by: actor.id, reason };
      await db.replaceInto('bans').values(ban).execute();
      await audit.record(actor, 'member.banned', `${userId} ${reason}`.trim(), guildId);
      const theirs = await records.origins({ ownerId: userId, guildId });
      const requestIds = new Set(theirs.map(({ id }) => id));
      return { ...ban, cancelled: await queue.cancel(({ requestId }) => requestIds.has(requestId)) };
    },

    async lift(actor, guildId, userId): Promise<void> {
      assertModeratorOf(actor, guildId);
      const { numDeletedRows } = await db
        .deleteFrom('bans')
        .where('guild_id', '=', guildId)
        .where('user_id', '=', userId)
        .executeTakeFirstOrThrow();
      if (numDeletedRows === 0n) throw new UserError('not_found', phrase('moderate.notBanned'));
      await audit.record(actor, 'member.unbanned', userId, guildId);
    },

    async list(actor, { guildId, cursor, limit }): Promise<Page<Ban>> {
      assertModeratorOf(actor, guildId ?? null);
      let query = db.selectFrom('bans').selectAll().orderBy('guild_id').orderBy('user_id');
      if (guildId) query = query.where('guild_id', '=', guildId);
      if (cursor) query = query.where(sql<string>`guild_id || '-' || user_id`, '>', cursor);
      return pageOf(await query.limit(limit + 1).execute(), limit, (ban) => `${ban.guild_id}-${ban.user_id}`);
    },
  };
}
