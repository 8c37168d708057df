import { sql } from 'kysely';
import type { Clock } from '../common/clock.js';
import { messageOf } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { type Repeating, repeat } from '../common/repeat.js';
import { within } from '../common/within.js';
import { type Database, restingPoll } from '../db/database.js';
import type { Tables } from '../db/tables.js';

const POLL_MS = 1000;
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 5 * 60_000;
/** With the longest pause, about a day. */
const MAX_ATTEMPTS = 300;
const CLOSE_MS = 5000;

export interface OutboxBroker {
  offer(queue: string, id: string, data: unknown): Promise<void>;
  work<T>(queue: string, concurrency: number, handle: (data: T) => Promise<void>): Promise<void>;
}

export interface OutboxOptions {
  db: Database;
  clock: Clock;
  log: Log;
}

/** One kind of message that is owed to Discord. Rows that share a key are sent one at a time. */
export interface OutboxKind<Row, Outcome> {
  /** The table, and its columns for the time of the next attempt and the number of failed ones. */
  columns: { table: keyof Tables; dueAt: string; attempts: string };
  /** Without a queue the poll itself sends, which goes on while Redis is away. */
  queue?: { broker: OutboxBroker; name: string; concurrency: number };
  pollMs?: number;
  dueKeys(now: number): Promise<string[]>;
  /** The key's next row, if it is due. */
  next(key: string, now: number): Promise<Row | undefined>;
  /** Rejects when it is worth another attempt. It must be safe to run twice. */
  send(row: Row): Promise<Outcome>;
  /** Called after a failed attempt that will be repeated. */
  onRetry(row: Row, reason: string): void;
  /** The outcome of a row whose last attempt has failed. */
  giveUp(row: Row, error: unknown): Outcome;
  /** Records the outcome, after which the row must no longer be due. */
  settle(row: Row, outcome: Outcome): Promise<unknown>;
}

/** Sends what SQLite says is owed, with growing pauses between attempts, until it has arrived or never can. */
export class Outbox<Row extends { id: string; attempts: number }, Outcome> {
  readonly #options: OutboxOptions;
  readonly #kind: OutboxKind<Row, Outcome>;
  readonly #underWay = new Map<string, Promise<void>>();
  /** Outcomes that could not be written, as on a full disk. Only the writing is tried again. */
  readonly #unrecorded = new Map<string, Outcome>();
  #polling: Repeating | undefined;
  #polledAt = 0;
  #isClosed = false;

  constructor(options: OutboxOptions, kind: OutboxKind<Row, Outcome>) {
    this.#options = options;
    this.#kind = kind;
  }

  /** Until this is called, rows wait in the database. */
  async start(): Promise<void> {
    const { db, clock, log } = this.#options;
    const { queue, pollMs = POLL_MS } = this.#kind;
    await this.#cutPausesShort();
    await queue?.broker.work<{ id: string }>(queue.name, queue.concurrency, ({ id }) => this.#take(id));
    if (this.#isClosed) return;
    this.#polling = repeat(
      pollMs,
      log,
      restingPoll(db, clock, () => this.#poll()),
      clock,
    );
    if (queue) await this.#poll();
  }

  /** Has a key looked at without waiting for the next poll. */
  async offer(key: string): Promise<void> {
    const { queue } = this.#kind;
    if (!this.#polling || this.#underWay.has(key)) return;
    await (queue ? queue.broker.offer(queue.name, key, { id: key }) : this.#take(key));
  }

  async postpone({ id, attempts }: Pick<Row, 'id' | 'attempts'>, ms: number): Promise<void> {
    const { db, clock } = this.#options;
    const { columns } = this.#kind;
    await sql`
      UPDATE ${sql.table(columns.table)}
      SET ${sql.ref(columns.dueAt)} = ${clock.now() + ms}, ${sql.ref(columns.attempts)} = ${attempts}
      WHERE id = ${id}`.execute(db);
  }

  /** Gives uploads that are under way a moment to land. */
  async close(): Promise<void> {
    this.#isClosed = true;
    // A poll can be stuck on a Redis that has stopped answering.
    await within(CLOSE_MS, Promise.allSettled([this.#polling?.stop(), ...this.#underWay.values()]));
  }

  /** A restart is often the cure, such as a corrected token, so nothing waits out a pause from before it. */
  async #cutPausesShort(): Promise<void> {
    const { db, clock, log } = this.#options;
    const { table, dueAt } = this.#kind.columns;
    const now = clock.now();
    await sql`UPDATE ${sql.table(table)} SET ${sql.ref(dueAt)} = ${now} WHERE ${sql.ref(dueAt)} > ${now}`
      .execute(db)
      .catch((error: unknown) => log.warn(`Postponed messages keep their times (${messageOf(error)}).`));
  }

  /** Resolves to whether anything is owed, now or later. */
  async #poll(): Promise<boolean> {
    const now = this.#options.clock.now();
    // Due times are stored by the wall clock. When that is set back by an hour, they would all wait an hour.
    if (now < this.#polledAt) await this.#cutPausesShort();
    this.#polledAt = now;
    for (const key of await this.#kind.dueKeys(now)) await this.offer(key);
    const { table, dueAt } = this.#kind.columns;
    const owed = sql`SELECT 1 FROM ${sql.table(table)} WHERE ${sql.ref(dueAt)} >= 0 LIMIT 1`;
    return (await owed.execute(this.#options.db)).rows.length > 0;
  }

  async #take(key: string): Promise<void> {
    if (this.#underWay.has(key)) return;
    const sending = this.#sendAllDue(key).finally(() => this.#underWay.delete(key));
    this.#underWay.set(key, sending);
    await sending;
  }

  async #sendAllDue(key: string): Promise<void> {
    while (!this.#isClosed) {
      const row = await this.#kind.next(key, this.#options.clock.now());
      if (!row) return;
      await this.#attempt(row);
    }
  }

  async #attempt(row: Row): Promise<void> {
    const { id, attempts } = row;
    let outcome: Outcome;
    try {
      outcome = this.#unrecorded.get(id) ?? (await this.#kind.send(row));
    } catch (error) {
      if (attempts + 1 < MAX_ATTEMPTS) {
        this.#kind.onRetry(row, messageOf(error));
        const pause = Math.min(FIRST_RETRY_MS * 2 ** attempts, LONGEST_RETRY_MS);
        return this.postpone({ id, attempts: attempts + 1 }, pause);
      }
      outcome = this.#kind.giveUp(row, error);
    }
    this.#unrecorded.set(id, outcome);
    await this.#kind.settle(row, outcome);
    this.#unrecorded.delete(id);
  }
}
