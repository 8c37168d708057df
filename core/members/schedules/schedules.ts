import type { Updateable } from 'kysely';
import { type Actor, assertAdminOf, guildOf } from '../../base/access/actor.js';
import type { Background } from '../../base/common/background.js';
import { slotAfter } from '../../base/common/calendar.js';
import { UserError } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import { parseInput } from '../../base/common/parse-input.js';
import { within } from '../../base/common/within.js';
import type { Tables } from '../../base/db/tables.js';
import type { Sentence } from '../../base/i18n/phrases.js';
import { phrase } from '../../base/i18n/phrases.js';
import { findNeeds } from './contest.js';
import type { Publisher, Target } from './publisher.js';
import { readTime, readTimeZone } from './read-time.js';
import { Renders, type RendersOptions } from './renders.js';
import { Runner, type RunnerOptions } from './runner.js';
import {
  aimedAt,
  calendarOf,
  DEFAULT_COUNTS,
  type NewSchedule,
  newScheduleSchema,
  pausedFor,
  rendersItself,
  SCHEDULE_LIMITS,
  type Schedule,
  type ScheduleRow,
  toSchedule,
} from './schedule.js';
import { openManualSlot, readSchedule } from './slots.js';

const INSPECT_MS = 1500;

export type SchedulesOptions = RendersOptions &
  Omit<RunnerOptions, 'renders' | 'publisher'> & { background: Background };

/** Posts that Troupe makes by itself: at set times, and to the showcase. */
export class Schedules {
  readonly #options: SchedulesOptions;
  readonly #renders: Renders;
  readonly #started: Promise<void>;
  #publisher: Publisher | undefined;
  #runner: Runner | undefined;

  constructor(options: SchedulesOptions) {
    this.#options = options;
    this.#renders = new Renders(options);
    this.#started = new Promise((start) => options.background.add({ start, close: () => this.#runner?.close() }));
  }

  /** Until the bot calls this, nothing is posted and no channel is checked. */
  async attach(publisher: Publisher): Promise<void> {
    this.#publisher = publisher;
    this.#runner = new Runner({ ...this.#options, renders: this.#renders, publisher });
    await this.#started;
    await this.#runner.start();
  }

  async add(actor: Actor, input: NewSchedule): Promise<Schedule> {
    const row = await this.#checked(actor, input.guild_id ?? guildOf(actor), input);
    await this.#insert(row);
    return this.#report(actor, 'added', row);
  }

  /** Everything but its server can change. One that was paused by hand stays paused. */
  async replace(actor: Actor, id: string, input: NewSchedule): Promise<Schedule> {
    const old = await this.#find(actor, id);
    const row = { ...(await this.#checked(actor, old.guild_id, input)), id, last_character: old.last_character };
    const staysPaused = old.next_at === null && old.paused_reason === null;
    await this.#renders.cancel(old);
    return this.#report(actor, 'changed', await this.#update(old, { ...row, ...(staysPaused && pausedFor(null)) }));
  }

  async #checked(actor: Actor, givenGuildId: string | null, input: NewSchedule): Promise<ScheduleRow> {
    assertAdminOf(actor, givenGuildId);
    const { kind, when, timezone, channel_id, title, count, selection, contest } = parseInput(newScheduleSchema, input);
    const opensThread = kind === 'contest';
    if (opensThread ? !(contest && title) : contest)
      throw new UserError('invalid_request', phrase('contest.needsRules'));
    if (kind === 'top' && Object.keys(selection).length > 0) {
      throw new UserError('invalid_request', phrase('schedule.topRendersNothing'));
    }
    if (kind === 'spotlight' && selection.character) {
      throw new UserError('invalid_request', phrase('schedule.spotlightChooses'));
    }
    const time = { typed_time: when, cron: readTime(when), time_zone: readTimeZone(timezone) };
    const target = await this.checkChannel(channel_id, givenGuildId, { opensThread });
    const guild_id = target?.guildId ?? givenGuildId;
    if (!guild_id) throw new UserError('invalid_request', phrase('schedule.needsGuild'));
    const row: ScheduleRow = {
      ...{ id: newId(), guild_id, channel_id, kind, title: title ?? null, ...time },
      ...{
        count: count ?? DEFAULT_COUNTS[kind],
        selection: JSON.stringify(
          opensThread ? findNeeds(this.#options.planner, target?.actor ?? actor, selection) : selection,
        ),
      },
      ...{
        paused_reason: null,
        request_id: null,
        last_character: null,
        contest: contest ? JSON.stringify(contest) : null,
      },
      ...aimedAt(slotAfter(calendarOf(time), Date.now())),
    };
    if (rendersItself(kind)) await this.#renders.check(target?.actor ?? actor, row);
    return row;
  }

  /** Oldest first. Without a server, all of them, which is for the operator. */
  async list(actor: Actor, { guildId, cursor, limit }: PageQuery & { guildId?: string }): Promise<Page<Schedule>> {
    assertAdminOf(actor, guildId ?? null);
    let query = this.#options.db.selectFrom('schedules').selectAll();
    if (guildId) query = query.where('guild_id', '=', guildId);
    if (cursor) query = query.where('id', '>', cursor);
    const rows = await query
      .orderBy('id')
      .limit(limit + 1)
      .execute();
    const { items, next } = pageOf(rows, limit, ({ id }) => id);
    const described = items.map(async (row) => ({
      ...(await this.#describe(row)),
      obstacle: await this.#obstacleTo(row),
    }));
    return { items: await Promise.all(described), next };
  }

  async get(actor: Actor, id: string): Promise<Schedule> {
    return this.#describe(await this.#find(actor, id));
  }

  async pause(actor: Actor, id: string): Promise<Schedule> {
    const row = await this.#find(actor, id);
    return this.#report(actor, 'paused', await this.#update(row, pausedFor(row.paused_reason)));
  }

  /** Slots that passed during the pause are not made up for. */
  async resume(actor: Actor, id: string): Promise<Schedule> {
    const row = await this.#find(actor, id);
    if (row.next_at !== null) return this.#describe(row);
    await this.checkChannel(row.channel_id, row.guild_id);
    const changes = { paused_reason: null, ...aimedAt(slotAfter(calendarOf(row), Date.now())) };
    return this.#report(actor, 'resumed', await this.#update(row, changes));
  }

  /** An extra post, even while paused. It resolves once the post is owed, not once it is made. */
  async run(actor: Actor, id: string): Promise<Schedule> {
    const row = await this.#find(actor, id);
    await this.checkChannel(row.channel_id, row.guild_id);
    if (!(await openManualSlot(this.#options.db, row))) {
      throw new UserError('conflict', phrase('schedule.alreadyRunning'));
    }
    // This post uses up what was rendered ahead, so the next slot needs its own.
    if (row.next_at) await this.#update(row, { prepare_at: aimedAt(row.next_at).prepare_at });
    return this.#report(actor, 'run', row);
  }

  async remove(actor: Actor, id: string): Promise<Schedule> {
    const row = await this.#find(actor, id);
    await this.#options.db.deleteFrom('schedules').where('id', '=', id).execute();
    await this.#renders.cancel(row);
    return this.#report(actor, 'removed', { ...row, next_at: null });
  }

  async #find(actor: Actor, id: string): Promise<ScheduleRow> {
    const ownGuildId = guildOf(actor);
    assertAdminOf(actor, ownGuildId);
    const row = await readSchedule(this.#options.db, id);
    if (!row || (ownGuildId && row.guild_id !== ownGuildId))
      throw new UserError('not_found', phrase('schedule.unknown'));
    return row;
  }

  /** Undefined while Discord cannot be asked. Every post checks again. */
  async checkChannel(
    channelId: string,
    guildId: string | null,
    { opensThread = false } = {},
  ): Promise<Target | undefined> {
    const target = await this.#publisher?.inspect(channelId).catch(() => undefined);
    if (!target) return undefined;
    if ('closed' in target) throw new UserError('invalid_request', target.closed);
    if (guildId && target.guildId !== guildId) throw new UserError('invalid_request', phrase('schedule.wrongChannel'));
    if (opensThread && target.noThreads) throw new UserError('invalid_request', target.noThreads);
    return target;
  }

  /** A list must not wait for Discord. */
  async #obstacleTo({ next_at, channel_id }: ScheduleRow): Promise<Sentence | undefined> {
    if (next_at === null || !this.#publisher) return undefined;
    const asking = this.#publisher.inspect(channel_id).catch(() => undefined);
    const target = (await within(INSPECT_MS, asking)) ? await asking : undefined;
    return target && 'closed' in target ? target.closed : undefined;
  }

  #insert(row: ScheduleRow): Promise<void> {
    const limit = SCHEDULE_LIMITS.perGuild;
    return this.#options.db.transaction().execute(async (transaction) => {
      const others = await transaction
        .selectFrom('schedules')
        .select('id')
        .where('guild_id', '=', row.guild_id)
        .execute();
      if (others.length >= limit) throw new UserError('conflict', phrase('schedule.tooMany', { limit }));
      await transaction.insertInto('schedules').values(row).execute();
    });
  }

  async #update(row: ScheduleRow, changes: Updateable<Tables['schedules']>): Promise<ScheduleRow> {
    await this.#options.db.updateTable('schedules').set(changes).where('id', '=', row.id).execute();
    return { ...row, ...changes };
  }

  async #report(actor: Actor, verb: string, row: ScheduleRow): Promise<Schedule> {
    const detail = `${row.id}: ${row.kind} in channel ${row.channel_id}, ${row.typed_time} (${row.time_zone})`;
    await this.#options.audit.record(actor, `schedule.${verb}`, detail, row.guild_id);
    return this.#describe(row);
  }

  async #describe(row: ScheduleRow): Promise<Schedule> {
    const slots = this.#options.db.selectFrom('schedule_slots').selectAll().where('schedule_id', '=', row.id);
    return toSchedule(row, await slots.orderBy('slot_at', 'desc').limit(1).executeTakeFirst());
  }
}
