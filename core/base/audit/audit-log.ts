import { type Actor, guildOf } from '../access/actor.js';
import { newId } from '../common/ids.js';
import type { Log } from '../common/log.js';
import { type Page, type PageQuery, pageOf } from '../common/page.js';
import { truncate, wellFormed } from '../common/text.js';
import type { Database } from '../db/database.js';
import { assertModeratorOf } from './moderators.js';

const MAX_DETAIL_LENGTH = 500;

export interface AuditEntry {
  id: string;
  createdAt: number;
  guildId: string | null;
  actorId: string;
  /** Such as `refused.content_refused` or `settings.changed`. */
  action: string;
  detail: string;
}

/** Who was refused, and what admins did. */
export interface AuditLog {
  /** Never rejects: what is being recorded has already happened. `guildId` defaults to where the actor is. */
  record(actor: Actor, action: string, detail: string, guildId?: string | null): Promise<void>;
  /** Newest first. Without a server, the whole log, which is for the operator. */
  list(actor: Actor, query: PageQuery & { guildId?: string }): Promise<Page<AuditEntry>>;
}

export function createAuditLog({ db, log }: { db: Database; log: Log }): AuditLog {
  return {
    async record(actor, action, text, guildId = guildOf(actor)): Promise<void> {
      const detail = truncate(wellFormed(text), MAX_DETAIL_LENGTH);
      await db
        .insertInto('audit_log')
        .values({ id: newId(), created_at: Date.now(), guild_id: guildId, actor_id: actor.id, action, detail })
        .execute()
        .catch((error: unknown) => log.error({ err: error }, 'The audit log could not be written.'));
    },

    async list(actor, { guildId, cursor, limit }): Promise<Page<AuditEntry>> {
      assertModeratorOf(actor, guildId ?? null);
      let query = db
        .selectFrom('audit_log')
        .select(['id', 'created_at as createdAt', 'guild_id as guildId', 'actor_id as actorId', 'action', 'detail']);
      if (guildId) query = query.where('guild_id', '=', guildId);
      if (cursor) query = query.where('id', '<', cursor);
      return pageOf(
        await query
          .orderBy('id', 'desc')
          .limit(limit + 1)
          .execute(),
        limit,
        ({ id }) => id,
      );
    },
  };
}
