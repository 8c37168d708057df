import Sqlite from 'better-sqlite3';
import { Kysely, Migrator, SqliteDialect } from 'kysely';
import { codeOf, UserError } from '../common/errors.js';
import { migrations } from './migrations/index.js';
import type { Tables } from './tables.js';

export type Database = Kysely<Tables>;

/** Opens the file (or `:memory:`) and brings its tables up to date. */
export async function openDatabase(file: string): Promise<Database> {
  const sqlite = new Sqlite(file);
  const db = new Kysely<Tables>({ dialect: new SqliteDialect({ database: sqlite }) });
  try {
    if (isFromNewerRelease(sqlite)) {
      throw new UserError('conflict', `${file} was written by a newer Troupe and was left untouched. Update Troupe.`);
    }
    sqlite.pragma('journal_mode = WAL');
    // With WAL, NORMAL survives any crash of the process; only a power cut can take the last commits.
    sqlite.pragma('synchronous = NORMAL');
    sqlite.pragma('foreign_keys = ON');
    const provider = { getMigrations: async (): Promise<typeof migrations> => migrations };
    // kysely opens no transaction for SQLite. With this one, an upgrade and its record commit together or not at all.
    sqlite.exec('BEGIN');
    // The order is otherwise checked by timestamps, and a clock that was set back would stop every start.
    const { error } = await new Migrator({ db, provider, allowUnorderedMigrations: true }).migrateToLatest();
    if (error) throw error;
    sqlite.exec('COMMIT');
  } catch (error) {
    sqlite.close();
    if (!/^SQLITE_(?:NOTADB|CORRUPT)/.test(codeOf(error) ?? '')) throw error;
    throw new UserError('conflict', `${file} is damaged. Bring back a backup with: troupe restore FILE --force`);
  }
  return db;
}

export function isFromNewerRelease(sqlite: Sqlite.Database): boolean {
  if (!sqlite.prepare("SELECT 1 FROM sqlite_master WHERE name = 'kysely_migration'").get()) return false;
  const applied = sqlite.prepare<[], string>('SELECT name FROM kysely_migration').pluck().all();
  return applied.some((name) => !Object.hasOwn(migrations, name));
}
