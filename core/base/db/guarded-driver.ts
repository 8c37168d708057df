import { setTimeout as sleep } from 'node:timers/promises';
import type Sqlite from 'better-sqlite3';
import { CompiledQuery, type DatabaseConnection, type QueryResult, SqliteDriver } from 'kysely';
import { UserError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { phrase } from '../i18n/phrases.js';
import { damageError, isDamage, isLock, lockError } from './soundness.js';

const LOCK_PAUSE_MS = 25;
const LOCK_TRIES = 200;

/** Waits for another program's lock without freezing the process, and stops writing once it meets damage. */
export class GuardedDriver extends SqliteDriver {
  readonly #sqlite: Sqlite.Database;
  readonly #log: Log | undefined;
  #connection: DatabaseConnection | undefined;
  #countChanges: Sqlite.Statement<[], number> | undefined;
  #fault: 'locked' | 'damaged' | undefined;

  constructor(sqlite: Sqlite.Database, log?: Log) {
    super({ database: sqlite });
    this.#sqlite = sqlite;
    this.#log = log;
  }

  /** How many rows have been written through it. */
  get changes(): number {
    this.#countChanges ??= this.#sqlite.prepare<[], number>('SELECT total_changes()').pluck();
    return this.#countChanges.get() ?? 0;
  }

  isWritable(): boolean {
    if (this.#fault === 'damaged' || !this.#sqlite.open) return false;
    if (this.#sqlite.inTransaction) return true;
    try {
      this.#sqlite.exec('BEGIN IMMEDIATE; ROLLBACK');
      return true;
    } catch {
      return false;
    }
  }

  override async acquireConnection(): Promise<DatabaseConnection> {
    const plain = await super.acquireConnection();
    this.#connection ??= {
      executeQuery: <Row>(query: CompiledQuery) => this.#guard(() => plain.executeQuery<Row>(query)),
      streamQuery: (query, size) => plain.streamQuery(query, size),
    };
    return this.#connection;
  }

  /** A transaction that has already read cannot wait for the lock, so it is taken first. */
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw('BEGIN IMMEDIATE'));
  }

  async #guard<Row>(execute: () => Promise<QueryResult<Row>>): Promise<QueryResult<Row>> {
    for (let tries = 1; ; tries++) {
      try {
        return await execute();
      } catch (error) {
        if (isDamage(error) || this.#fault === 'damaged') throw this.#stopWriting(error);
        if (!isLock(error)) throw error;
        // Reads wait behind this query. Once the lock is known to last, they are not held up again.
        if (tries >= LOCK_TRIES || this.#fault === 'locked') throw this.#giveUp(error);
        await sleep(LOCK_PAUSE_MS);
      } finally {
        if (this.#fault === 'locked' && this.isWritable()) this.#fault = undefined;
      }
    }
  }

  #stopWriting(cause: unknown): UserError {
    if (this.#fault !== 'damaged') this.#log?.error(`Stop Troupe. ${damageError(this.#sqlite.name).message}`);
    this.#fault = 'damaged';
    this.#sqlite.pragma('query_only = ON');
    return new UserError('unavailable', phrase('database.damaged'), { cause });
  }

  #giveUp(cause: unknown): UserError {
    if (!this.#fault) this.#log?.error(lockError(this.#sqlite.name).message);
    this.#fault = 'locked';
    return new UserError('unavailable', phrase('database.locked'), { cause });
  }
}
