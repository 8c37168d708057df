import Sqlite from 'better-sqlite3';
import { messageOf, UserError } from '../common/errors.js';
import { isFromNewerRelease } from '../db/database.js';
import { passesOwnCheck } from '../db/soundness.js';
import { newerBackup } from './manifest.js';

/** A backup in several steps starts over at every write by another process, and so might never end. */
const ALL_PAGES = 2 ** 31 - 1;

/** Copies a database as it is at one moment, while Troupe may be writing to it. */
export async function snapshot(file: string, copy: string): Promise<void> {
  const source = new Sqlite(file, { fileMustExist: true });
  try {
    await source.backup(copy, { progress: () => ALL_PAGES });
  } finally {
    source.close();
  }
}

/** Takes out what would let a reader of the backup act as the operator or as the bot. */
export function removeSecrets(copy: string): void {
  withDatabase(copy, (sqlite) => {
    if (isFromNewerRelease(sqlite)) {
      throw new UserError('conflict', 'The database was written by a newer Troupe. Back it up with that release.');
    }
    // VACUUM, because deleted rows linger in free pages. With no token, a result is posted by the bot itself.
    sqlite.exec(`
      PRAGMA journal_mode = DELETE;
      DELETE FROM api_sessions;
      UPDATE requests SET destination = json_replace(destination, '$.token', '', '$.tokenExpiresAt', 0)
        WHERE destination IS NOT NULL;
      VACUUM`);
  });
}

export function assertRestorable(file: string): void {
  try {
    withDatabase(file, (sqlite) => {
      if (isFromNewerRelease(sqlite)) throw newerBackup();
      if (!passesOwnCheck(sqlite)) throw new Error('it fails its own check');
    });
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError('invalid_request', `The backup's database is damaged (${messageOf(error)}). Use another copy.`);
  }
}

function withDatabase(file: string, use: (sqlite: Sqlite.Database) => void): void {
  const sqlite = new Sqlite(file, { fileMustExist: true });
  try {
    use(sqlite);
  } finally {
    sqlite.close();
  }
}
