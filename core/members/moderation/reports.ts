import type { SelectQueryBuilder } from 'kysely';
import { type Actor, channelOf, guildOf, OPERATOR } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { assertModeratorOf } from '../../base/audit/moderators.js';
import { DAY_MS, HOUR_MS } from '../../base/common/clock.js';
import { UserError } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import type { Log } from '../../base/common/log.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import { createSerial } from '../../base/common/serial.js';
import { truncate, wellFormed } from '../../base/common/text.js';
import type { Database } from '../../base/db/database.js';
import type { PixelFlag } from '../../base/db/gallery-tables.js';
import type { ReportStatus } from '../../base/db/moderation-tables.js';
import type { Tables } from '../../base/db/tables.js';
import { inEnglish, phrase } from '../../base/i18n/phrases.js';
import { unreportedFlags } from '../../rendering/gallery/image-records.js';
import type { Records, RequestRecord } from '../../rendering/queue/records.js';
import { type Bans, MAX_REASON } from './bans.js';
import type { PostUpdates } from './post-updates.js';
import type { Takedowns } from './takedowns.js';

const REPORTS_PER_HOUR = 5;
const OUTCOMES = { remove: 'removed', ban: 'banned', dismiss: 'dismissed', release: 'released' } as const;

export const VERDICTS = ['remove', 'ban', 'release', 'dismiss'] as const;
/** The reporter of what the pixel check flags. */
export const PIXEL_CHECK = 'pixel-check';
/** Well within the time for which a settled report is kept, so that no flag is reported twice. */
const FLAGS_SINCE_MS = 30 * DAY_MS;
export type Verdict = (typeof VERDICTS)[number];
export type Report = Tables['reports'] & { pixel_flag: PixelFlag | null };
type Filing = Pick<Report, 'guild_id' | 'channel_id' | 'image_id' | 'owner_id' | 'reason'>;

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
    return memberWhoMade(request);
  }

  file(actor: Actor, imageId: string, typed: string): Promise<Report> {
    return this.#inTurn(async () => {
      const reason = truncate(wellFormed(typed).trim(), MAX_REASON);
      if (!reason) throw new UserError('invalid_request', phrase('report.noReason'));
      const where = { guild_id: guildOf(actor), channel_id: channelOf(actor) };
      return this.#insert(actor, { ...where, image_id: imageId, owner_id: await this.check(actor, imageId), reason });
    });
  }

  /** Reports what the pixel check has flagged. It reads the images, so a kill loses none. Never rejects. */
  fileFlags(): Promise<void> {
    const { db, records, log } = this.#options;
    const reporter = { ...OPERATOR, id: PIXEL_CHECK, name: 'The picture check' };
    return this.#inTurn(async () => {
      for (const image of await unreportedFlags(db, Date.now() - FLAGS_SINCE_MS, PIXEL_CHECK)) {
        const { id: image_id, guild_id, channel_id, pixel_flag } = image;
        const reason = inEnglish(phrase(`pixels.reason.${pixel_flag ?? 'withheld'}`));
        const owner_id = memberWhoMade(await records.request(image.request_id));
        await this.#insert(reporter, { guild_id, channel_id, image_id, owner_id, reason });
      }
    }).catch((error: unknown) => log.error({ err: error }, 'A flagged picture was not reported.'));
  }

  /** Resolves once nothing is being written. */
  settled(): Promise<void> {
    return this.#inTurn(async () => undefined);
  }

  async #insert(reporter: Actor, filing: Filing): Promise<Report> {
    const { db, postUpdates, audit, log } = this.#options;
    const id = newId();
    await db.transaction().execute(async (transaction) => {
      await postUpdates.add(transaction, { type: 'report', reportId: id });
      const row = { id, created_at: Date.now(), status: 'open' as const, reporter_id: reporter.id, ...filing };
      await transaction.insertInto('reports').values(row).execute();
    });
    await audit.record(reporter, 'report.filed', id, filing.guild_id);
    const place = filing.guild_id ? `server ${filing.guild_id}` : 'a direct message';
    log.warn(`Image ${filing.image_id} was reported in ${place}. It is report ${id} at /api/v1/reports.`);
    return this.get(OPERATOR, id);
  }

  #rows(): SelectQueryBuilder<Tables, 'reports', Report> {
    return this.#options.db
      .selectFrom('reports')
      .selectAll()
      .select(({ selectFrom }) =>
        selectFrom('images').select('pixel_flag').whereRef('images.id', '=', 'image_id').as('pixel_flag'),
      );
  }

  async get(actor: Actor, id: string): Promise<Report> {
    const report = await this.#rows().where('id', '=', id).executeTakeFirst();
    assertModeratorOf(actor, report ? report.guild_id : guildOf(actor));
    if (!report) throw new UserError('not_found', phrase('report.unknown'));
    return report;
  }

  /** Newest first. Without a server, those of all servers and of direct messages. */
  async list(
    actor: Actor,
    {
      guildId,
      status,
      flagged,
      cursor,
      limit,
    }: PageQuery & { guildId?: string; status?: ReportStatus; flagged?: boolean },
  ): Promise<Page<Report>> {
    assertModeratorOf(actor, guildId ?? null);
    let query = this.#rows().orderBy('id', 'desc');
    if (guildId) query = query.where('guild_id', '=', guildId);
    if (status) query = query.where('status', '=', status);
    if (flagged !== undefined) query = query.where('reporter_id', flagged ? '=' : '!=', PIXEL_CHECK);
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
        const why = verdict === 'ban' ? 'report.nobodyToBan' : 'report.notReleasable';
        throw new UserError('conflict', phrase(report.status === 'open' ? why : 'report.settled'));
      }
      if (verdict === 'ban' && guild_id && owner_id)
        await bans.add(actor, guild_id, owner_id, `Report ${id}`, { addsReason: true });
      if (verdict === 'release') await takedowns.release(image_id);
      else if (verdict !== 'dismiss') await takedowns.removeFromServer(actor, image_id, guild_id);
      await db.transaction().execute(async (transaction) => {
        const settled = await transaction
          .updateTable('reports')
          .set({ status: OUTCOMES[verdict], handled_by: actor.id, handled_at: Date.now() })
          .where('image_id', '=', image_id)
          .where('guild_id', 'is', guild_id)
          .where('status', '=', report.status)
          // Releasing says nothing of what a member has complained about.
          .$if(verdict === 'release', (query) => query.where('id', '=', id))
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
export function verdictsFor({ status, guild_id, owner_id, reporter_id, pixel_flag }: Report): Verdict[] {
  const isOpen = status === 'open';
  const isPossible: Record<Verdict, boolean> = {
    remove: isOpen,
    ban: guild_id !== null && owner_id !== null && (isOpen || status === 'removed'),
    release: isOpen && reporter_id === PIXEL_CHECK && pixel_flag !== null && pixel_flag !== 'barred',
    dismiss: isOpen,
  };
  return VERDICTS.filter((verdict) => isPossible[verdict]);
}

/** A public request with no delivery came from a schedule or the API, so no member made it. */
function memberWhoMade(request: RequestRecord | undefined): string | null {
  return request && (request.isPrivate || request.delivery !== 'none') ? request.actor.id : null;
}
