import { createPostgresBackend, type PgPool, Queue, type RepeatStrategy, Worker, type WorkerOptions } from 'bullmq';
import { slotAfter } from '../../../base/common/calendar.js';
import type { Log } from '../../../base/common/log.js';
import { repeat } from '../../../base/common/repeat.js';
import { connectRedis, whenReady } from './redis.js';

export type BackendQueue = Pick<
  Queue,
  | 'add'
  | 'obliterate'
  | 'close'
  | 'upsertJobScheduler'
  | 'removeJobScheduler'
  | 'getJobSchedulers'
  | 'getJobSchedulersCount'
> &
  Failing;
export type BackendWorker = Pick<Worker, 'close' | 'waitUntilReady'> & Failing;
type Processor = (job: { data: unknown }) => Promise<void>;
type Tuning = Pick<WorkerOptions, 'concurrency' | 'lockDuration' | 'stalledInterval'>;

interface Failing {
  on(event: 'error', listener: (error: Error) => void): unknown;
}

/** Where BullMQ keeps its jobs. */
export interface Backend {
  isReady(): boolean;
  queue(name: string): BackendQueue;
  worker(name: string, processor: Processor, tuning: Tuning): BackendWorker;
  open(): Promise<void>;
  close(): Promise<void>;
}

const repeatStrategy: RepeatStrategy = (after, { pattern = '', tz = 'UTC' }) =>
  slotAfter({ cron: pattern, timeZone: tz }, after);
/** The queue plans a scheduler's first job and the worker each later one, so both need it. */
const settings = { repeatStrategy };

/** Nobody reads BullMQ's event stream. */
const QUEUE_OPTIONS = { streams: { events: { maxLen: 100 } } };
const RESTORE_META_MS = 2000;

export function redisBackend(url: string, log: Log): Backend {
  const connection = connectRedis(url, log);
  const shared = { connection, settings, prefix: 'troupe' };
  const metas = new Map<string, Queue['metaValues']>();
  // A Queue writes its cap on events only when it is made, and Redis can be emptied without dropping a connection.
  const upkeep = repeat(RESTORE_META_MS, log, async () => {
    if (connection.status !== 'ready') return;
    await Promise.allSettled([...metas].map(([key, values]) => connection.hset(key, values)));
  });
  return {
    isReady: () => connection.status === 'ready',
    queue(name): BackendQueue {
      const queue = new Queue(name, { ...shared, ...QUEUE_OPTIONS });
      metas.set(queue.toKey('meta'), queue.metaValues);
      return queue;
    },
    // After a lost connection BullMQ pauses for 15 s unless told otherwise.
    worker: (name, processor, tuning) => new Worker(name, processor, { ...shared, ...tuning, runRetryDelay: 1000 }),
    open: () => whenReady(connection),
    async close(): Promise<void> {
      // A write that Redis has not answered would wait for ever.
      void upkeep.stop();
      connection.disconnect();
    },
  };
}

export async function embeddedBackend(folder: string, log: Log): Promise<Backend> {
  // Loaded only here, to spare its memory on Redis.
  const { EmbeddedPool } = await import('./embedded-pool.js');
  const pool = new EmbeddedPool(folder, log);
  const connection = pool as unknown as PgPool;
  return {
    isReady: () => pool.isOpen,
    queue: (name) => new Queue(name, { connection, settings, ...QUEUE_OPTIONS }, createPostgresBackend),
    worker: (name, processor, tuning) =>
      new Worker(name, processor, { connection, settings, ...tuning }, createPostgresBackend),
    open: () => pool.open(),
    close: () => pool.end(),
  };
}
