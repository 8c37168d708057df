import { setTimeout as sleep } from 'node:timers/promises';
import type { Calendar } from '../../../base/common/calendar.js';
import { messageOf } from '../../../base/common/errors.js';
import type { Log } from '../../../base/common/log.js';
import { within } from '../../../base/common/within.js';
import { type Backend, type BackendQueue, type BackendWorker, embeddedBackend, redisBackend } from './backends.js';
import type { Claim } from './claim.js';

const CLOSE_MS = 2000;
const RETRY_MS = 1000;
const DISPOSABLE = { removeOnComplete: true, removeOnFail: true };
const TUNING = { lockDuration: 15_000, stalledInterval: 15_000 };

export interface BrokerOptions {
  /** Without it, the queue is embedded in `folder`. */
  redisUrl: string | undefined;
  folder: string;
  openEmbeddedQueue?: typeof embeddedBackend;
  /** Until it is granted, the queues may be another process's, and are left alone. */
  claim?: Pick<Claim, 'granted' | 'isHeld'>;
  log: Log;
}

/**
 * BullMQ, on either backend. What it holds is disposable: SQLite is the record, and whoever offers a job offers it
 * again until the record says that it is done. So a handler must be safe to run twice.
 */
export class Broker {
  /** Resolves when the backend is first usable, which for Redis may be never. */
  readonly opened: Promise<void>;
  readonly #backend: Backend;
  readonly #claim: BrokerOptions['claim'];
  readonly #log: Log;
  readonly #queues = new Map<string, BackendQueue>();
  readonly #workers: BackendWorker[] = [];
  /** What each queue's job schedulers were last set to. */
  readonly #timetables = new Map<string, string>();
  #isClosed = false;

  private constructor(backend: Backend, { claim, log }: BrokerOptions) {
    this.#claim = claim;
    this.#backend = backend;
    this.#log = log;
    this.opened = backend.open().then(() => claim?.granted);
  }

  /** Returns at once, so that the API can answer while the backend is still coming up. */
  static async open(options: BrokerOptions): Promise<Broker> {
    const { redisUrl, folder, log, openEmbeddedQueue = embeddedBackend } = options;
    return new Broker(redisUrl ? redisBackend(redisUrl, log) : await openEmbeddedQueue(folder, log), options);
  }

  get isReady(): boolean {
    return !this.#isClosed && this.#backend.isReady() && (this.#claim?.isHeld ?? true);
  }

  /** Does nothing when the queue already holds `id`, or the backend is away. Never rejects. */
  async offer(queue: string, id: string, data: unknown): Promise<void> {
    if (!this.isReady) return;
    try {
      // BullMQ refuses ids that are numbers, and mistakes some words for its own keys.
      await this.#queue(queue).add(queue, data, { jobId: `job-${id}`, ...DISPOSABLE });
    } catch (error) {
      this.#log.debug({ err: error }, 'The queue did not take a job, which will be offered again.');
    }
  }

  /**
   * Makes these the queue's job schedulers: at each of its slots, one adds a job with its `{ id }`. Call it again and
   * again, which is what brings them back to an emptied Redis, and is cheap while nothing has changed. Never rejects.
   */
  async keepSchedulers(name: string, wanted: readonly (Calendar & { id: string })[]): Promise<void> {
    if (!this.isReady) return;
    const timetable = JSON.stringify(wanted);
    try {
      const queue = this.#queue(name);
      if (this.#timetables.get(name) === timetable && (await queue.getJobSchedulersCount()) === wanted.length) return;
      const held = new Map((await queue.getJobSchedulers()).map((scheduler) => [scheduler.key, scheduler]));
      for (const { id, cron, timeZone } of wanted) {
        const current = held.get(id);
        held.delete(id);
        if (current?.pattern === cron && current.tz === timeZone) continue;
        await queue.upsertJobScheduler(id, { pattern: cron, tz: timeZone }, { name, data: { id }, opts: DISPOSABLE });
      }
      for (const id of held.keys()) await queue.removeJobScheduler(id);
      this.#timetables.set(name, timetable);
    } catch (error) {
      this.#log.debug({ err: error }, 'The queue did not take its job schedulers, which will be set again.');
    }
  }

  /** Becomes the one worker of a queue. What a dead predecessor held is dropped, which beats waiting for it to stall. */
  async work<T>(queue: string, concurrency: number, handle: (data: T) => Promise<void>): Promise<void> {
    await this.opened;
    // Redis may restart or refuse a write just now, and nobody would open this queue a second time.
    for (let tries = 0; !this.#isClosed; tries++) {
      try {
        await this.#empty(queue);
        break;
      } catch (error) {
        if (tries === 0 && !this.#isClosed)
          this.#log.warn(`The queue "${queue}" did not open (${messageOf(error)}). Trying again.`);
        await sleep(RETRY_MS);
      }
    }
    if (this.#isClosed) return;
    const processor = ({ data }: { data: unknown }): Promise<void> =>
      handle(data as T).catch((error: unknown) => {
        if (!this.#isClosed) this.#log.error({ err: error }, `A job of the queue "${queue}" failed.`);
      });
    const worker = this.#backend.worker(queue, processor, { ...TUNING, concurrency });
    worker.on('error', (error) => this.#log.debug({ err: error }, 'A queue worker reported an error.'));
    this.#workers.push(worker);
    await worker.waitUntilReady();
  }

  /** Does not wait for running jobs: the next start picks them up. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await within(CLOSE_MS, Promise.all(this.#workers.map((worker) => worker.close(true))));
    await within(CLOSE_MS, Promise.all([...this.#queues.values()].map((queue) => queue.close())));
    await this.#backend.close();
  }

  /** Obliterating also deletes the cap on the queue's event stream, which only a new Queue writes again. */
  async #empty(name: string): Promise<void> {
    const queue = this.#queue(name);
    await queue.obliterate({ force: true });
    this.#queues.delete(name);
    await queue.close();
    if (!this.#isClosed) this.#queue(name);
  }

  #queue(name: string): BackendQueue {
    let queue = this.#queues.get(name);
    if (!queue) {
      queue = this.#backend.queue(name);
      queue.on('error', (error) => this.#log.debug({ err: error }, 'A queue reported an error.'));
      this.#queues.set(name, queue);
    }
    return queue;
  }
}
