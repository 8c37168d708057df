import { z } from 'zod';
import type { Actor } from '../../base/access/actor.js';
import { assertAdminOf, channelOf, guildOf } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { UserError } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import type { Page, PageQuery } from '../../base/common/page.js';
import { pageOf } from '../../base/common/page.js';
import { parseInput } from '../../base/common/parse-input.js';
import { createSerial } from '../../base/common/serial.js';
import { wellFormed } from '../../base/common/text.js';
import type { Database } from '../../base/db/database.js';
import type { Sentence } from '../../base/i18n/phrases.js';
import { phrase } from '../../base/i18n/phrases.js';
import { discordId } from '../../planning/guilds/settings-schema.js';
import { LIMITS } from '../../planning/prompt/selection.js';
import type { Audiences } from '../../rendering/gallery/audiences.js';
import type { Favourites } from '../../rendering/gallery/favourites.js';
import type { Gallery, GalleryImage } from '../../rendering/gallery/gallery.js';
import type { Planner } from '../../rendering/generation/planner.js';
import type { RequestRecord } from '../../rendering/queue/records.js';
import type { ContestRow, ContestRules } from './contest.js';
import { CONTEST_LIMITS, contestTermsSchema, findNeeds, insertContest, readContest, rulesOf } from './contest.js';
import { enteredIn, obstacleTo, writeEntry } from './contest-entries.js';
import { SCHEDULE_LIMITS } from './schedule.js';
import type { Schedules } from './schedules.js';
export const newContestSchema = contestTermsSchema.extend({
  theme: z.string().trim().min(1).max(SCHEDULE_LIMITS.title).overwrite(wellFormed),
  channel_id: discordId.describe('A text channel or a forum'),
  guild_id: discordId.optional().describe('Needed only while Discord is not connected'),
  character: z.string().max(LIMITS.name).optional().describe('Every entry must show this character of the library'),
  style: z.string().max(LIMITS.name).optional().describe('Every entry must have this style'),
});

export interface Contest extends ContestRules {
  id: string;
  guildId: string;
  channelId: string;
  threadId: string | null;
  closesAt: number;
  isClosed: boolean;
  entered: number;
}

export interface ContestsOptions {
  db: Database;
  planner: Planner;
  audiences: Audiences;
  gallery: Gallery;
  favourites: Favourites;
  schedules: Schedules;
  audit: AuditLog;
  /** Takes an image's entry out of the thread. */
  withdrawPost(imageId: string): Promise<void>;
}

/** Members enter pictures, favourites are the votes, and the schedules' runner posts the opening and the winners. */
export class Contests {
  readonly #options: ContestsOptions;
  /** Held from counting a member's entries to adding one. */
  readonly #inTurn = createSerial();

  constructor(options: ContestsOptions) {
    this.#options = options;
  }

  async start(actor: Actor, input: z.input<typeof newContestSchema>): Promise<Contest> {
    const { db, schedules, planner, audit } = this.#options;
    const givenGuildId = input.guild_id ?? guildOf(actor);
    assertAdminOf(actor, givenGuildId);
    const { channel_id, hours, theme, entries, ...needs } = parseInput(newContestSchema, input);
    const target = await schedules.checkChannel(channel_id, givenGuildId, { opensThread: true });
    const guild_id = target?.guildId ?? givenGuildId;
    if (!guild_id) throw new UserError('invalid_request', phrase('schedule.needsGuild'));
    if ((await this.#open(guild_id)).length >= CONTEST_LIMITS.open) {
      throw new UserError('conflict', phrase('contest.tooMany', { limit: CONTEST_LIMITS.open }));
    }
    const rules = { theme, entries, ...findNeeds(planner, target?.actor ?? actor, needs) };
    const id = newId();
    await insertContest(db, { id, guild_id, channel_id, rules, hours });
    await audit.record(actor, 'contest.started', theme, guild_id);
    return this.#describe((await readContest(db, id)) as ContestRow);
  }

  /** Those of the actor's server that take entries. */
  async open(actor: Actor): Promise<Contest[]> {
    return Promise.all((await this.#open(guildOf(actor))).map((row) => this.#describe(row)));
  }

  /** Newest first, the closed ones too. */
  async list(actor: Actor, { guildId, cursor, limit }: PageQuery & { guildId?: string }): Promise<Page<Contest>> {
    assertAdminOf(actor, guildId ?? null);
    let query = this.#options.db.selectFrom('contests').selectAll().orderBy('id', 'desc');
    if (guildId) query = query.where('guild_id', '=', guildId);
    if (cursor) query = query.where('id', '<', cursor);
    const { items, next } = pageOf(await query.limit(limit + 1).execute(), limit, ({ id }) => id);
    return { items: await Promise.all(items.map((row) => this.#describe(row))), next };
  }

  async close(actor: Actor, id: string): Promise<Contest> {
    const { db, audit } = this.#options;
    assertAdminOf(actor, guildOf(actor));
    const contest = await this.#find(actor, id);
    const closes_at = Date.now();
    await db.updateTable('contests').set({ closes_at }).where('id', '=', id).execute();
    await audit.record(actor, 'contest.closed', rulesOf(contest).theme, contest.guild_id);
    return this.#describe({ ...contest, closes_at });
  }

  /**
   * Enters the actor's picture, or takes it out again. `show` posts it in the thread, if it was made elsewhere, and
   * gives that message's id.
   */
  async toggle(
    actor: Actor,
    id: string,
    imageId: string,
    show: (threadId: string, image: GalleryImage) => Promise<string>,
  ): Promise<Sentence> {
    const { db, gallery, schedules, withdrawPost } = this.#options;
    const contest = await this.#find(actor, id);
    const image = await gallery.get(actor, imageId);
    if (image.ownerId !== actor.id) throw new UserError('forbidden', phrase('contest.notYours'));
    const { thread_id: threadId, guild_id } = contest;
    const thread = threadId ? await schedules.checkChannel(threadId, guild_id) : undefined;
    if (!threadId || !thread) throw new UserError('unavailable', phrase('contest.none'));
    const { theme } = rulesOf(contest);
    const isEntered = await this.#inTurn(async () => {
      const wasEntered = (await enteredIn(db, id)).some(({ image_id }) => image_id === imageId);
      const obstacle = !wasEntered && (await obstacleTo(this.#options, contest, thread.actor, image));
      if (obstacle) throw new UserError('conflict', obstacle);
      await writeEntry(db, id, image, !wasEntered);
      return !wasEntered;
    });
    if (!isEntered) await withdrawPost(imageId);
    if (!isEntered || image.channelId === threadId)
      return phrase(isEntered ? 'contest.entered' : 'contest.withdrawn', { theme });
    const message_id = await show(threadId, image).catch(async (error: unknown) => {
      await writeEntry(db, id, image, false);
      throw error;
    });
    const post = { image_id: imageId, guild_id, channel_id: threadId, message_id, created_at: Date.now() };
    await db
      .replaceInto('gallery_posts')
      .values({ ...post, kind: 'contest' })
      .execute();
    return phrase('contest.entered', { theme });
  }

  /** Resolves to whether the vote now stands. */
  async vote(actor: Actor, id: string, imageId: string): Promise<boolean> {
    const { db, gallery, favourites } = this.#options;
    const { opened_at } = await this.#find(actor, id);
    if ((await gallery.get(actor, imageId)).ownerId === actor.id)
      throw new UserError('forbidden', phrase('contest.notOwnVote'));
    // A favourite from before the contest is no vote, and pressing Vote must not take it away.
    const renewed = await db
      .updateTable('favourites')
      .set({ created_at: Date.now() })
      .where('image_id', '=', imageId)
      .where('user_id', '=', actor.id)
      .where('created_at', '<=', opened_at)
      .returning('user_id')
      .executeTakeFirst();
    return renewed !== undefined || (await favourites.toggle(actor, imageId)).isFavourite;
  }

  /** For a result that is about to be posted. What was rendered in a contest's thread is entered, where it can be. */
  async standingOf({ actor, jobs, isPrivate }: RequestRecord): Promise<{ isOpen: boolean; note?: Sentence }> {
    const { db } = this.#options;
    const open = isPrivate ? [] : await this.#open(guildOf(actor));
    const contest = open.find(({ thread_id }) => thread_id === channelOf(actor));
    if (!contest) return { isOpen: open.length > 0 };
    return this.#inTurn(async () => {
      const known = await db
        .selectFrom('contest_entries')
        .select('image_id')
        .where('contest_id', '=', contest.id)
        .execute();
      let note: Sentence | undefined;
      for (const { id, image: stored } of jobs) {
        if (!stored || known.some(({ image_id }) => image_id === id)) continue;
        const image = { id, ownerId: actor.id };
        const obstacle = await obstacleTo(this.#options, contest, actor, image);
        await writeEntry(db, contest.id, image, !obstacle);
        note ??= obstacle;
      }
      const isIn = (await enteredIn(db, contest.id)).some(({ image_id }) => jobs.some(({ id }) => id === image_id));
      return { isOpen: true, note: isIn ? phrase('contest.entered', { theme: rulesOf(contest).theme }) : note };
    });
  }

  async #open(guildId: string | null): Promise<ContestRow[]> {
    if (guildId === null) return [];
    const open = this.#options.db.selectFrom('contests').selectAll().where('closed', '=', 0);
    return open.where('guild_id', '=', guildId).where('closes_at', '>', Date.now()).orderBy('id').execute();
  }

  async #find(actor: Actor, id: string): Promise<ContestRow> {
    const row = await readContest(this.#options.db, id);
    const isHere = actor.place.surface === 'admin' || row?.guild_id === guildOf(actor);
    if (!row || !isHere || row.closed || row.closes_at <= Date.now())
      throw new UserError('not_found', phrase('contest.unknown'));
    return row;
  }

  async #describe(row: ContestRow): Promise<Contest> {
    return {
      ...rulesOf(row),
      id: row.id,
      guildId: row.guild_id,
      channelId: row.channel_id,
      threadId: row.thread_id,
      closesAt: row.closes_at,
      isClosed: row.closed === 1 || row.closes_at <= Date.now(),
      entered: (await enteredIn(this.#options.db, row.id)).length,
    };
  }
}
