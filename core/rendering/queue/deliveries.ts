import { messageOf } from '../../base/common/errors.js';
import { toFlag } from '../../base/db/flag.js';
import { Outbox, type OutboxBroker, type OutboxOptions } from '../../base/outbox/outbox.js';
import type { QueueEvents } from './events.js';
import { updateRequest } from './job-store.js';
import type { DueDelivery, Records, RequestRecord } from './records.js';

const QUEUE = 'deliveries';
const CONCURRENCY = 16;
const POLL_SIZE = 100;

export type DeliveryOutcome = { messageId: string } | { undeliverable: string };

/** Throwing means "try again later". Running it twice for one request must leave one message. */
export type ResultSender = (request: RequestRecord) => Promise<DeliveryOutcome>;

export interface DeliveriesOptions extends OutboxOptions {
  broker: OutboxBroker;
  records: Records;
  events: QueueEvents;
}

type Delivery = DueDelivery & { request: RequestRecord };

/** Hands each completed request to the result sender until it has arrived or never can. */
export class Deliveries {
  readonly #options: DeliveriesOptions;
  #outbox: Outbox<Delivery, DeliveryOutcome> | undefined;

  constructor(options: DeliveriesOptions) {
    this.#options = options;
  }

  /** Until this is called, results wait in the database. */
  async start(resultSender: ResultSender): Promise<void> {
    const { broker, records, events, log } = this.#options;
    this.#outbox = new Outbox<Delivery, DeliveryOutcome>(this.#options, {
      columns: { table: 'requests', dueAt: 'delivery_due_at', attempts: 'delivery_attempts' },
      queue: { broker, name: QUEUE, concurrency: CONCURRENCY },
      dueKeys: async (now) => (await records.dueDeliveries(now, { limit: POLL_SIZE })).map(({ id }) => id),
      async next(id, now): Promise<Delivery | undefined> {
        const [row] = await records.dueDeliveries(now, { id });
        const request = row && (await records.request(id));
        return request && { ...row, request };
      },
      send: ({ request }) => resultSender(request),
      onRetry: (delivery, reason) => {
        log.warn(`Request ${delivery.id} was not delivered (${reason}). Trying again.`);
        events.emit('delivered', 'retried', this.#sinceDue(delivery));
      },
      giveUp: (_, error) => ({ undeliverable: messageOf(error) }),
      settle: (delivery, outcome) => this.#settle(delivery, outcome),
    });
    events.on('due', (id) => void this.#outbox?.offer(id));
    await this.#outbox.start();
  }

  noteMessage(requestId: string, messageId: string): Promise<void> {
    return updateRequest(this.#options.db, requestId, { message_id: messageId });
  }

  /** Call it before sending a new message, so that an attempt after a crash knows to look for that one first. */
  notePosting(requestId: string, dmChannelId: string | null): Promise<void> {
    return updateRequest(this.#options.db, requestId, { delivery: 'posting', dm_channel_id: dmChannelId });
  }

  /** Call it before sending a result to its channel, and again when it is certain that none has arrived. */
  async noteMaybeShown(requestId: string, isMaybeShown: boolean): Promise<void> {
    // A full disk must not keep a finished result from its member.
    await updateRequest(this.#options.db, requestId, { maybe_shown: toFlag(isMaybeShown) }).catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.#outbox?.close();
  }

  async #settle(delivery: Delivery, outcome: DeliveryOutcome): Promise<void> {
    const { db, events, log } = this.#options;
    const { id } = delivery;
    // The destination holds an interaction token, which is of no more use.
    const settled = { delivery_due_at: null, destination: null };
    if ('messageId' in outcome) {
      await updateRequest(db, id, { ...settled, delivery: 'delivered', message_id: outcome.messageId });
    } else {
      log.warn(`Request ${id} cannot be delivered: ${outcome.undeliverable} Its images are kept.`);
      const failure = { delivery_error: outcome.undeliverable, dm_channel_id: null };
      await updateRequest(db, id, { ...settled, ...failure, delivery: 'undeliverable' });
    }
    events.emit('delivered', 'messageId' in outcome ? 'delivered' : 'undeliverable', this.#sinceDue(delivery));
  }

  #sinceDue({ dueAt }: Delivery): number {
    return Math.max(0, this.#options.clock.now() - (dueAt ?? 0));
  }
}
