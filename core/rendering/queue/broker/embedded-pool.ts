import { EventEmitter } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { PGlite } from '@electric-sql/pglite';
import type { Log } from '../../../base/common/log.js';
import { type Repeating, repeat } from '../../../base/common/repeat.js';
import { openEmbeddedStore, type QueryResult, runQuery } from './embedded-store.js';

const UPKEEP_MS = 15_000;

type Client = EventEmitter & { query: EmbeddedPool['query']; release(): void };

/** One in-process PGlite behind the few methods of a node-postgres pool that BullMQ calls. */
export class EmbeddedPool extends EventEmitter {
  readonly #clients = new Set<Client>();
  readonly #folder: string;
  readonly #log: Log;
  #db: PGlite | undefined;
  #upkeep: Repeating | undefined;

  constructor(folder: string, log: Log) {
    super();
    this.setMaxListeners(0);
    this.#folder = folder;
    this.#log = log;
  }

  get isOpen(): boolean {
    return this.#db !== undefined;
  }

  async open(): Promise<void> {
    const db = await openEmbeddedStore(this.#folder, this.#log);
    db.onNotification((channel, payload) => {
      for (const client of this.#clients) client.emit('notification', { channel, payload });
    });
    this.#db = db;
    this.#upkeep ??= repeat(UPKEEP_MS, this.#log, () => this.#keepUp());
  }

  readonly query = async (text: string, params?: readonly unknown[]): Promise<QueryResult> => {
    // PGlite answers in microtasks. Without this pause a busy worker would starve timers and sockets.
    await nextTurn();
    if (!this.#db) throw new Error('The embedded queue is closed.');
    return runQuery(this.#db, text, params);
  };

  async connect(): Promise<Client> {
    const client: Client = Object.assign(new EventEmitter(), {
      query: this.query,
      release: () => this.#clients.delete(client),
    });
    this.#clients.add(client);
    return client;
  }

  async end(): Promise<void> {
    await this.#upkeep?.stop();
    await this.#closeStore();
  }

  /** PGlite has no background processes, so nothing else frees dead rows or recycles the write-ahead log. */
  async #keepUp(): Promise<void> {
    try {
      await this.query('VACUUM job, event');
      await this.query('CHECKPOINT');
    } catch (error) {
      // Postgres aborts for good when it cannot write, as on a full disk.
      this.#log.warn({ err: error }, 'The embedded queue failed. Opening it again; no job is lost.');
      await this.#closeStore();
      await this.open();
      // An error on its connection is BullMQ's cue to LISTEN again.
      for (const client of this.#clients) if (client.listenerCount('error') > 0) client.emit('error', error);
    }
  }

  async #closeStore(): Promise<void> {
    const db = this.#db;
    this.#db = undefined;
    await db?.close().catch((error: unknown) => this.#log.debug({ err: error }, 'The embedded queue did not close.'));
  }
}
