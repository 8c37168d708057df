import type { Calendar } from '../../base/common/calendar.js';
import { messageOf } from '../../base/common/errors.js';
import { type Repeating, repeat } from '../../base/common/repeat.js';
import { within } from '../../base/common/within.js';
import type { Favourites } from '../../rendering/gallery/favourites.js';
import { inspect, type PostingOptions, postSlot, reportClosed } from './post-slot.js';
import { calendarOf, type SlotRow } from './schedule.js';
import { openShowcaseSlots } from './showcase.js';
import { endSlot, openDueSlot, owedSlots, readSchedule } from './slots.js';

const QUEUE = 'schedules';
const CONCURRENCY = 4;
const POLL_MS = 1000;
const POLL_SIZE = 100;
const TIMETABLE_MS = 5000;
/** After this long, the poll takes it that BullMQ has lost a slot. */
const OVERDUE_MS = 15_000;
const RENDER_POLL_MS = 1000;
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 5 * 60_000;
/** With the longest pause, about a day. */
const MAX_ATTEMPTS = 300;
const CLOSE_MS = 5000;

export interface RunnerOptions extends PostingOptions {
  broker: {
    offer(queue: string, id: string, data: unknown): Promise<void>;
    work<T>(queue: string, concurrency: number, handle: (data: T) => Promise<void>): Promise<void>;
    keepSchedulers(queue: string, wanted: readonly (Calendar & { id: string })[]): Promise<void>;
  };
  favourites: Favourites;
}

/**
 * Does what is owed. BullMQ's job schedulers wake it at each slot, and a poll of SQLite wakes it for everything else.
 * A job names only a schedule or a showcase slot, and the rows say what to do, so a job too many is harmless.
 */
export class Runner {
  readonly #options: RunnerOptions;
  readonly #underWay = new Map<string, Promise<void>>();
  #loops: Repeating[] = [];
  #hasNewFavourites = true;
  #isClosed = false;

  constructor(options: RunnerOptions) {
    this.#options = options;
  }

  async start(): Promise<void> {
    const { broker, favourites, log } = this.#options;
    await broker.work<{ id: string }>(QUEUE, CONCURRENCY, async ({ id }) => {
      if (this.#isClosed || this.#underWay.has(id)) return;
      const run = this.#run(id).finally(() => this.#underWay.delete(id));
      this.#underWay.set(id, run);
      await run;
    });
    if (this.#isClosed) return;
    favourites.on('added', () => {
      this.#hasNewFavourites = true;
    });
    this.#loops = [repeat(POLL_MS, log, () => this.#poll()), repeat(TIMETABLE_MS, log, () => this.#keepTimetable())];
    await this.#keepTimetable();
  }

  /** Gives uploads that are under way a moment to land. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await within(CLOSE_MS, Promise.allSettled([...this.#loops.map((loop) => loop.stop()), ...this.#underWay.values()]));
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

  async #poll(): Promise<void> {
    const { db, broker, guilds } = this.#options;
    if (this.#hasNewFavourites) {
      this.#hasNewFavourites = false;
      await openShowcaseSlots(db, guilds);
    }
    const now = Date.now();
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
    for (const { id } of [...slots, ...schedules]) if (!this.#underWay.has(id)) await broker.offer(QUEUE, id, { id });
  }

  async #run(id: string): Promise<void> {
    const { db } = this.#options;
    await openDueSlot(db, id);
    const slots = await owedSlots(db, id);
    const [oldest] = slots;
    if (!oldest) return this.#renderAhead(id);
    // One at a time and in order, because they share the schedule's renders.
    if ((oldest.due_at ?? 0) <= Date.now()) await this.#attempt(oldest, slots.length > 1);
  }

  async #attempt(slot: SlotRow, isOvertaken: boolean): Promise<void> {
    const { db, log } = this.#options;
    const postpone = (pause: number, attempts: number): Promise<unknown> =>
      db
        .updateTable('schedule_slots')
        .set({ due_at: Date.now() + pause, attempts })
        .where('id', '=', slot.id)
        .execute();
    try {
      const outcome = await postSlot(this.#options, slot, isOvertaken);
      await (outcome === 'rendering' ? postpone(RENDER_POLL_MS, slot.attempts) : endSlot(db, slot, outcome));
    } catch (error) {
      if (slot.attempts + 1 >= MAX_ATTEMPTS) return endSlot(db, slot, { state: 'failed', note: messageOf(error) });
      log.warn(`A post for channel ${slot.channel_id} was not sent (${messageOf(error)}). Trying again.`);
      await postpone(Math.min(FIRST_RETRY_MS * 2 ** slot.attempts, LONGEST_RETRY_MS), slot.attempts + 1);
    }
  }

  /** Tried once. If it fails, the slot itself renders, and reports what is wrong. */
  async #renderAhead(id: string): Promise<void> {
    const { db, publisher, renders, log } = this.#options;
    const schedule = await readSchedule(db, id);
    if (!schedule?.prepare_at || schedule.prepare_at > Date.now()) return;
    try {
      if (schedule.kind === 'top') return;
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
