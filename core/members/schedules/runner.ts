import type { Calendar } from '../../base/common/calendar.js';
import { messageOf } from '../../base/common/errors.js';
import { type Repeating, repeat } from '../../base/common/repeat.js';
import { within } from '../../base/common/within.js';
import { Outbox, type OutboxBroker, type OutboxOptions } from '../../base/outbox/outbox.js';
import type { Favourites } from '../../rendering/gallery/favourites.js';
import { closeDueContests } from './contest.js';
import { inspect, type PostingOptions, postSlot, reportClosed } from './post-slot.js';
import { calendarOf, rendersItself, type SlotRow } from './schedule.js';
import { openShowcaseSlots } from './showcase.js';
import { type Ending, endSlot, openDueSlot, owedSlots, readSchedule } from './slots.js';

const QUEUE = 'schedules';
const CONCURRENCY = 4;
const POLL_SIZE = 100;
const TIMETABLE_MS = 5000;
/** After this long, the poll takes it that BullMQ has lost a slot. */
const OVERDUE_MS = 15_000;
const RENDER_POLL_MS = 1000;
const CLOSE_MS = 5000;

export interface RunnerOptions extends PostingOptions, OutboxOptions {
  broker: OutboxBroker & {
    keepSchedulers(queue: string, wanted: readonly (Calendar & { id: string })[]): Promise<void>;
  };
  favourites: Favourites;
}

/** A slot is overtaken when its schedule already owes a later one. */
type DueSlot = SlotRow & { isOvertaken: boolean };

/**
 * Makes the posts that are owed. BullMQ's job schedulers wake it at each slot, and a poll of SQLite wakes it for everything else.
 * A job names only a schedule or a showcase slot, and the rows say what to do, so a job too many is harmless.
 */
export class Runner {
  readonly #options: RunnerOptions;
  readonly #outbox: Outbox<DueSlot, Ending | 'rendering'>;
  #timetable: Repeating | undefined;
  #hasNewFavourites = true;
  #isClosed = false;

  constructor(options: RunnerOptions) {
    const { db, broker, log } = options;
    this.#options = options;
    this.#outbox = new Outbox<DueSlot, Ending | 'rendering'>(options, {
      columns: { table: 'schedule_slots', dueAt: 'due_at', attempts: 'attempts' },
      queue: { broker, name: QUEUE, concurrency: CONCURRENCY },
      dueKeys: (now) => this.#dueIds(now),
      next: (id, now) => this.#nextSlot(id, now),
      send: (slot) => postSlot(options, slot, slot.isOvertaken),
      onRetry: (slot, why) => log.warn(`A post for channel ${slot.channel_id} was not sent (${why}). Trying again.`),
      giveUp: (_, error) => ({ state: 'failed', note: messageOf(error) }),
      settle: (slot, outcome) =>
        outcome === 'rendering' ? this.#outbox.postpone(slot, RENDER_POLL_MS) : endSlot(db, slot, outcome),
    });
  }

  async start(): Promise<void> {
    const { favourites, clock, log } = this.#options;
    favourites.on('added', () => {
      this.#hasNewFavourites = true;
    });
    await this.#outbox.start();
    if (this.#isClosed) return;
    this.#timetable = repeat(TIMETABLE_MS, log, () => this.#keepTimetable(), clock);
    await this.#keepTimetable();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await within(CLOSE_MS, Promise.all([this.#outbox.close(), this.#timetable?.stop()]));
  }

  async #keepTimetable(): Promise<void> {
    const { db, broker } = this.#options;
    const active = await db
      .selectFrom('schedules')
      .select(['id', 'cron', 'time_zone'])
      .where('next_at', 'is not', null)
      .execute();
    await broker.keepSchedulers(
      QUEUE,
      active.map((row) => ({ id: row.id, ...calendarOf(row) })),
    );
  }

  async #dueIds(now: number): Promise<string[]> {
    const { db, guilds } = this.#options;
    if (this.#hasNewFavourites) {
      this.#hasNewFavourites = false;
      await openShowcaseSlots(db, guilds);
    }
    await closeDueContests(db, now);
    const schedules = await db
      .selectFrom('schedules')
      .select('id')
      .where((eb) => eb('next_at', '<=', now - OVERDUE_MS).or('prepare_at', '<=', now))
      .limit(POLL_SIZE)
      .execute();
    const slots = await db
      .selectFrom('schedule_slots')
      .select(({ fn }) => fn.coalesce('schedule_id', 'id').as('id'))
      .where('due_at', '<=', now)
      .orderBy('due_at')
      .limit(POLL_SIZE)
      .execute();
    return [...slots, ...schedules].map(({ id }) => id);
  }

  /** Oldest first, because a schedule's slots share its renders. With no slot owed, it renders ahead. */
  async #nextSlot(id: string, now: number): Promise<DueSlot | undefined> {
    const { db } = this.#options;
    await openDueSlot(db, id, now);
    const [oldest, later] = await owedSlots(db, id);
    if (!oldest) await this.#renderAhead(id, now);
    const isDue = oldest && (oldest.due_at ?? 0) <= now;
    return isDue ? { ...oldest, isOvertaken: later !== undefined } : undefined;
  }

  /** Tried once. If it fails, the slot itself renders, and reports what is wrong. */
  async #renderAhead(id: string, now: number): Promise<void> {
    const { db, publisher, renders, log } = this.#options;
    const schedule = await readSchedule(db, id);
    if (!schedule?.prepare_at || schedule.prepare_at > now) return;
    try {
      if (!rendersItself(schedule.kind)) return;
      const target = await inspect(publisher, schedule);
      if ('closed' in target) await reportClosed(this.#options, { ...schedule, schedule_id: id }, target);
      else await renders.ensure(target.actor, schedule);
    } catch (error) {
      log.warn(`Schedule ${id} could not render ahead: ${messageOf(error)}`);
    } finally {
      await db.updateTable('schedules').set({ prepare_at: null }).where('id', '=', id).execute();
    }
  }
}
