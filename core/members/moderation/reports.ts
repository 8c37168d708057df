import { type Actor, channelOf, guildOf } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { assertModeratorOf } from '../../base/audit/moderators.js';
import { HOUR_MS } from '../../base/common/clock.js';
import { UserError } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import type { Log } from '../../base/common/log.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import { createSerial } from '../../base/common/serial.js';
import { truncate, wellFormed } from '../../base/common/text.js';
import type { Database } from '../../base/db/database.js';
import type { ReportStatus } from '../../base/db/moderation-tables.js';
import type { Tables } from '../../base/db/tables.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Records } from '../../rendering/queue/records.js';
import { type Bans, MAX_REASON } from './bans.js';
import type { PostUpdates } from './post-updates.js';
import type { Takedowns } from './takedowns.js';

const REPORTS_PER_HOUR = 5;
const OUTCOMES = { remove: 'removed', ban: 'banned', dismiss: 'dismissed' } as const;

export const VERDICTS = ['remove', 'ban', 'dismiss'] as const;
export type Verdict = (typeof VERDICTS)[number];
export type Report = Tables['reports'];

export interface ReportOptions {
  db: Database;
  log: Log;
  audit: AuditLog;
  records: Records;
  postUpdates: PostUpdates;
  takedowns: Takedowns;
  bans: Bans;
}

/** Members' complaints about images, and what moderators make of them. */
export class Reports {
  readonly #options: ReportOptions;
  readonly #inTurn = createSerial();

  constructor(options: ReportOptions) {
    this.#options = options;
  }

  /** The images of a scheduled or showcase post. */
  async imagesInPost(messageId: string): Promise<string[]> {
    const posts = this.#options.db.selectFrom('gallery_posts').select('image_id').where('message_id', '=', messageId);
    return (await posts.execute()).map(({ image_id }) => image_id);
  }

  /** Refuses as `file` would, so that nobody writes a reason in vain. Gives the member who made the image. */
  async check(actor: Actor, imageId: string): Promise<string | null> {
    const { db, records } = this.#options;
    const { request } = (await records.job(imageId)) ?? {};
    const guildId = guildOf(actor);
    const posts = await db.selectFrom('gallery_posts').select('guild_id').where('image_id', '=', imageId).execute();
    const isShownHere =
      request?.actor.id === actor.id ||
      posts.some(({ guild_id }) => guild_id === guildId) ||
      (request && !request.isPrivate && guildId !== null && guildOf(request.actor) === guildId);
    if (!isShownHere) throw new UserError('not_found', phrase('result.gone'));

    const own = db.selectFrom('reports').select('created_at').where('reporter_id', '=', actor.id);
    if (await own.where('image_id', '=', imageId).executeTakeFirst()) {
      throw new UserError('conflict', phrase('report.already'));
    }
    const recent = await own
      .where('created_at', '>', Date.now() - HOUR_MS)
      .orderBy('created_at')
      .execute();
    if (recent[0] && recent.length >= REPORTS_PER_HOUR) {
      const minutes = Math.ceil((recent[0].created_at + HOUR_MS - Date.now()) / 60_000);
      throw new UserError('queue_full', phrase('report.tooMany', { limit: REPORTS_PER_HOUR, minutes }));
    }
    // A public request with no delivery came from a schedule or the API, so no member made it.
    return request && (request.isPrivate || request.delivery !== 'none') ? request.actor.id : null;
  }

  file(actor: Actor, imageId: string, typed: string): Promise<Report> {
    const { db, postUpdates, log } = this.#options;
    return this.#inTurn(async () => {
      const reason = truncate(wellFormed(typed).trim(), MAX_REASON);
      if (!reason) throw new UserError('invalid_request', phrase('report.noReason'));
      const where = { guild_id: guildOf(actor), channel_id: channelOf(actor) };
      const what = { image_id: imageId, owner_id: await this.check(actor, imageId), reporter_id: actor.id, reason };
      const report = await db.transaction().execute(async (transaction) => {
        const id = newId();
        await postUpdates.add(transaction, { type: 'report', reportId: id });
        const row = { id, created_at: Date.now(), status: 'open' as const, ...where, ...what };
        return transaction.insertInto('reports').values(row).returningAll().executeTakeFirstOrThrow();
      });
      const place = where.guild_id ? `server ${where.guild_id}` : 'a direct message';
      log.warn(`Image ${imageId} was reported in ${place}. It is report ${report.id} at /api/v1/reports.`);
      return report;
    });
  }

  async get(actor: Actor, id: string): Promise<Report> {
    const report = await this.#options.db.selectFrom('reports').selectAll().where('id', '=', id).executeTakeFirst();
    assertModeratorOf(actor, report ? report.guild_id : guildOf(actor));
    if (!report) throw new UserError('not_found', phrase('report.unknown'));
    return report;
  }

  /** Newest first. Without a server, those of all servers and of direct messages. */
  async list(
    actor: Actor,
    { guildId, status, cursor, limit }: PageQuery & { guildId?: string; status?: ReportStatus },
  ): Promise<Page<Report>> {
    assertModeratorOf(actor, guildId ?? null);
    let query = this.#options.db.selectFrom('reports').selectAll().orderBy('id', 'desc');
    if (guildId) query = query.where('guild_id', '=', guildId);
    if (status) query = query.where('status', '=', status);
    if (cursor) query = query.where('id', '<', cursor);
    return pageOf(await query.limit(limit + 1).execute(), limit, ({ id }) => id);
  }

  /** Settles every open report of that image in that server. A ban removes the image too. */
  decide(actor: Actor, id: string, verdict: Verdict): Promise<Report> {
    const { db, bans, takedowns, postUpdates, audit } = this.#options;
    return this.#inTurn(async () => {
      const report = await this.get(actor, id);
      const { guild_id, owner_id, image_id } = report;
      if (!verdictsFor(report).includes(verdict)) {
        throw new UserError('conflict', phrase(report.status === 'open' ? 'report.nobodyToBan' : 'report.settled'));
      }
      if (verdict === 'ban' && guild_id && owner_id) await bans.add(actor, guild_id, owner_id, `Report ${id}`);
      if (verdict !== 'dismiss') await takedowns.removeFromServer(actor, image_id, guild_id);
      await db.transaction().execute(async (transaction) => {
        const settled = await transaction
          .updateTable('reports')
          .set({ status: OUTCOMES[verdict], handled_by: actor.id, handled_at: Date.now() })
          .where('image_id', '=', image_id)
          .where('guild_id', 'is', guild_id)
          .where('status', '=', report.status)
          .returning('id')
          .execute();
        for (const row of settled) await postUpdates.add(transaction, { type: 'report', reportId: row.id });
      });
      await audit.record(actor, `report.${OUTCOMES[verdict]}`, id, guild_id);
      return this.get(actor, id);
    });
  }

  /** Records where the moderators were told. */
  async noteNotice(id: string, channelId: string, messageId: string | null): Promise<void> {
    const notice = { notice_channel_id: channelId, notice_message_id: messageId };
    await this.#options.db.updateTable('reports').set(notice).where('id', '=', id).execute();
  }
}

/** What may still be decided. A removal can be followed by a ban. */
export function verdictsFor({ status, guild_id, owner_id }: Report): Verdict[] {
  return VERDICTS.filter((verdict) =>
    verdict === 'ban' ? guild_id && owner_id && (status === 'open' || status === 'removed') : status === 'open',
  );
}
