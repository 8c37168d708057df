import Sqlite from 'better-sqlite3';
import { Kysely, Migrator, SqliteDialect } from 'kysely';
import type { Clock } from '../common/clock.js';
import { UserError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { copyBeforeMigration } from './copies.js';
import { GuardedDriver } from './guarded-driver.js';
import { migrations } from './migrations/index.js';
import { assertSound, isLock, lockError } from './soundness.js';
import type { Tables } from './tables.js';

export type Database = Kysely<Tables>;

const LONGEST_REST_MS = 10_000;
const drivers = new WeakMap<Database, GuardedDriver>();

/** Opens the file (or `:memory:`) and brings its tables up to date. */
export async function openDatabase(file: string, log?: Log): Promise<Database> {
  if (file !== ':memory:') assertSound(file);
  const sqlite = new Sqlite(file);
  const driver = new GuardedDriver(sqlite, log);
  const dialect = Object.assign(new SqliteDialect({ database: sqlite }), { createDriver: () => driver });
  const db = new Kysely<Tables>({ dialect });
  try {
    if (isFromNewerRelease(sqlite)) {
      throw new UserError('conflict', `${file} was written by a newer Troupe and was left untouched. Update Troupe.`);
    }
    const applied = appliedIn(sqlite);
    const next = Object.keys(migrations).find((name) => !applied.includes(name));
    if (next && applied.length > 0) await copyBeforeMigration(file, next);
    sqlite.pragma('journal_mode = WAL');
    // With WAL, NORMAL survives any crash of the process; only a power cut can take the last commits.
    sqlite.pragma('synchronous = NORMAL');
    sqlite.pragma('foreign_keys = ON');
    const provider = { getMigrations: async (): Promise<typeof migrations> => migrations };
    // kysely opens no transaction for SQLite. With this one, an upgrade and its record commit together or not at all.
    sqlite.exec('BEGIN IMMEDIATE');
    // The order is otherwise checked by timestamps, and a clock that was set back would stop every start.
    const { error } = await new Migrator({ db, provider, allowUnorderedMigrations: true }).migrateToLatest();
    if (error) throw error;
    sqlite.exec('COMMIT');
    // From here the driver does the waiting.
    sqlite.pragma('busy_timeout = 0');
  } catch (error) {
    sqlite.close();
    throw isLock(error) ? lockError(file) : error;
  }
  drivers.set(db, driver);
  return db;
}

/** False while another program has it locked, and once it has turned out damaged. */
export function isWritable(db: Database): boolean {
  return drivers.get(db)?.isWritable() ?? false;
}

export function isFromNewerRelease(sqlite: Sqlite.Database): boolean {
  return appliedIn(sqlite).some((name) => !Object.hasOwn(migrations, name));
}

function appliedIn(sqlite: Sqlite.Database): string[] {
  if (!sqlite.prepare("SELECT 1 FROM sqlite_master WHERE name = 'kysely_migration'").get()) return [];
  return sqlite.prepare<[], string>('SELECT name FROM kysely_migration').pluck().all();
}

/**
 * For a poll. `look` says whether it found anything to wait for. If not, it is spared until something is written,
 * or for a few seconds, which covers other programs' writes.
 */
export function restingPoll(db: Database, clock: Clock, look: () => Promise<boolean>): () => Promise<void> {
  let rest: { changes: number | undefined; until: number } | undefined;
  return async () => {
    const changes = drivers.get(db)?.changes;
    if (rest && rest.changes === changes && clock.elapsed() < rest.until) return;
    rest = undefined;
    if (!(await look())) rest = { changes, until: clock.elapsed() + LONGEST_REST_MS };
  };
}
