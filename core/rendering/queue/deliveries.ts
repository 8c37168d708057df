import type { Updateable } from 'kysely';
import { messageOf } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import { type Repeating, repeat } from '../../base/common/repeat.js';
import { within } from '../../base/common/within.js';
import type { Database } from '../../base/db/database.js';
import type { Tables } from '../../base/db/tables.js';
import type { Broker } from './broker/broker.js';
import type { QueueEvents } from './events.js';
import type { Records, RequestRecord } from './records.js';

const QUEUE = 'deliveries';
const CONCURRENCY = 16;
const POLL_MS = 1000;
const POLL_SIZE = 100;
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 5 * 60_000;
/** With the longest pause, about a day. */
const MAX_ATTEMPTS = 300;
const CLOSE_MS = 5000;

export type DeliveryOutcome = { messageId: string } | { undeliverable: string };

/** Throwing means "try again later". Running it twice for one request must leave one message. */
export type ResultSender = (request: RequestRecord) => Promise<DeliveryOutcome>;

export interface DeliveriesOptions {
  db: Database;
  broker: Broker;
  records: Records;
  events: QueueEvents;
  log: Log;
}

/** Hands each completed request to the result sender until it has arrived or never can. */
export class Deliveries {
  readonly #options: DeliveriesOptions;
  readonly #underWay = new Map<string, Promise<void>>();
  /** Outcomes that could not be written, as on a full disk. Only the writing is tried again. */
  readonly #unrecorded = new Map<string, DeliveryOutcome>();
  #polling: Repeating | undefined;
  #isClosed = false;

  constructor(options: DeliveriesOptions) {
    this.#options = options;
  }

  /** Until this is called, results wait in the database. */
  async start(resultSender: ResultSender): Promise<void> {
    const { broker, events, log } = this.#options;
    await this.#cutPausesShort();
    await broker.work<{ id: string }>(QUEUE, CONCURRENCY, async ({ id }) => {
      if (this.#isClosed || this.#underWay.has(id)) return;
      const attempt = this.#attempt(id, resultSender).finally(() => this.#underWay.delete(id));
      this.#underWay.set(id, attempt);
      await attempt;
    });
    if (this.#isClosed) return;
    events.on('due', (id) => void broker.offer(QUEUE, id, { id }));
    this.#polling = repeat(POLL_MS, log, () => this.#poll());
    await this.#poll();
  }

  noteMessage(requestId: string, messageId: string): Promise<void> {
    return this.#update(requestId, { message_id: messageId });
  }

  /** Call it before sending a new message, so that an attempt after a crash knows to look for that one first. */
  notePosting(requestId: string, dmChannelId: string | null): Promise<void> {
    return this.#update(requestId, { delivery: 'posting', dm_channel_id: dmChannelId });
  }

  /** Gives uploads that are under way a moment to land. */
  async close(): Promise<void> {
    this.#isClosed = true;
    // A poll can be stuck on a Redis that has stopped answering.
    await within(CLOSE_MS, Promise.all([this.#polling?.stop(), ...this.#underWay.values()]));
  }

  /** A restart is often the cure, such as a corrected token, so nothing waits out a pause from before it. */
  async #cutPausesShort(): Promise<void> {
    const { db, log } = this.#options;
    const now = Date.now();
    await db
      .updateTable('requests')
      .set({ delivery_due_at: now })
      .where('delivery_due_at', '>', now)
      .execute()
      .catch((error: unknown) => log.warn(`Postponed deliveries keep their times (${messageOf(error)}).`));
  }

  async #poll(): Promise<void> {
    const { db, broker } = this.#options;
    const due = await db
      .selectFrom('requests')
      .select('id')
      .where('delivery_due_at', '<=', Date.now())
      .orderBy('delivery_due_at')
      .limit(POLL_SIZE)
      .execute();
    for (const { id } of due) if (!this.#underWay.has(id)) await broker.offer(QUEUE, id, { id });
  }

  async #attempt(id: string, resultSender: ResultSender): Promise<void> {
    const { db, records, events, log } = this.#options;
    const row = await db
      .selectFrom('requests')
      .select(['delivery_attempts as attempts', 'delivery_due_at as dueAt'])
      .where('id', '=', id)
      .where('delivery_due_at', '<=', Date.now())
      .executeTakeFirst();
    const request = row && (await records.request(id));
    if (!row || !request) return;
    const elapsed = (): number => Date.now() - (row.dueAt ?? 0);

    let outcome: DeliveryOutcome;
    try {
      outcome = this.#unrecorded.get(id) ?? (await resultSender(request));
    } catch (error) {
      if (row.attempts + 1 < MAX_ATTEMPTS) {
        log.warn(`Request ${id} was not delivered (${messageOf(error)}). Trying again.`);
        const pause = Math.min(FIRST_RETRY_MS * 2 ** row.attempts, LONGEST_RETRY_MS);
        await this.#update(id, { delivery_attempts: row.attempts + 1, delivery_due_at: Date.now() + pause });
        events.emit('delivered', 'retried', elapsed());
        return;
      }
      outcome = { undeliverable: messageOf(error) };
    }

    this.#unrecorded.set(id, outcome);
    // The destination holds an interaction token, which is of no more use.
    const settled = { delivery_due_at: null, destination: null };
    if ('messageId' in outcome) {
      await this.#update(id, { ...settled, delivery: 'delivered', message_id: outcome.messageId });
    } else {
      log.warn(`Request ${id} cannot be delivered: ${outcome.undeliverable} Its images are kept.`);
      const failure = { delivery_error: outcome.undeliverable, dm_channel_id: null };
      await this.#update(id, { ...settled, ...failure, delivery: 'undeliverable' });
    }
    this.#unrecorded.delete(id);
    events.emit('delivered', 'messageId' in outcome ? 'delivered' : 'undeliverable', elapsed());
  }

  async #update(id: string, changes: Updateable<Tables['requests']>): Promise<void> {
    await this.#options.db.updateTable('requests').set(changes).where('id', '=', id).execute();
  }
}
