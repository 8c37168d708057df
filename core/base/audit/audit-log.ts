import { sql } from 'kysely';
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
  /** Of the report that the entry is about, while that is kept. */
  reportedId: string | null;
  reportReason: string | null;
}

/** Who was refused, and what admins did. */
export interface AuditLog {
  /** Never rejects: what is being recorded has already happened. `guildId` defaults to where the actor is. */
  record(actor: Actor, action: string, detail: string, guildId?: string | null): Promise<void>;
  /** Newest first. Without a server, the whole log, which is for the operator. */
  list(actor: Actor, query: PageQuery & { guildId?: string }): Promise<Page<AuditEntry>>;
  /** The names under which these people were last seen. Those who are unknown or erased are left out. */
  namesOf(ids: readonly (string | null | undefined)[]): Promise<Map<string, string>>;
}

export function createAuditLog({ db, log }: { db: Database; log: Log }): AuditLog {
  return {
    async record(actor, action, text, guildId = guildOf(actor)): Promise<void> {
      const detail = truncate(wellFormed(text), MAX_DETAIL_LENGTH);
      await db
        .insertInto('audit_log')
        .values({
          id: newId(),
          created_at: Date.now(),
          guild_id: guildId,
          actor_id: actor.id,
          actor_name: actor.name,
          action,
          detail,
        })
        .execute()
        .catch((error: unknown) => log.error({ err: error }, 'The audit log could not be written.'));
    },

    async namesOf(ids): Promise<Map<string, string>> {
      const names = new Map<string, string>();
      for (const id of new Set(ids.flatMap((each) => each ?? []))) {
        const asked = db
          .selectFrom('requests')
          .select(sql<string>`actor ->> 'name'`.as('name'))
          .where('owner_id', '=', id);
        const acted = db.selectFrom('audit_log').select('actor_name as name').where('actor_id', '=', id);
        const latest =
          (await asked.orderBy('created_at', 'desc').limit(1).executeTakeFirst()) ??
          (await acted.orderBy('id', 'desc').limit(1).executeTakeFirst());
        if (latest?.name) names.set(id, latest.name);
      }
      return names;
    },

    async list(actor, { guildId, cursor, limit }): Promise<Page<AuditEntry>> {
      assertModeratorOf(actor, guildId ?? null);
      let query = db
        .selectFrom('audit_log')
        .select(['id', 'created_at as createdAt', 'guild_id as guildId', 'actor_id as actorId', 'action', 'detail'])
        .select(({ selectFrom }) => {
          const report = selectFrom('reports').whereRef('reports.id', '=', 'detail');
          return [report.select('owner_id').as('reportedId'), report.select('reason').as('reportReason')];
        });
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
