import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import Sqlite from 'better-sqlite3';
import { messageOf, UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Settings } from '../../base/settings/schema.js';
import { INDEX_FILE, isIndex, openForWriting, stampOf, writeIndex } from './index-file.js';
import { prepareQueries, type Queries } from './queries.js';
import { readDatabase } from './read-database.js';

const COPY_FILE = 'tags-copy.db';
const CACHE_KIB = 4096;

export type TagPlaces = Pick<Settings, 'TROUPE_HOME' | 'DANBOORU_TAGS_DB'>;

/** Opens the index on first use, and again whenever its file has changed. */
export class Connection {
  readonly #places: TagPlaces;
  #open: { stamp: string; db: Sqlite.Database; queries: Queries } | undefined;

  constructor(places: TagPlaces) {
    this.#places = places;
  }

  use<T>(ask: (queries: Queries) => T): T {
    try {
      return ask(this.#queries());
    } catch (error) {
      if (!(error instanceof Sqlite.SqliteError) || error.code === 'SQLITE_ERROR') throw error;
      throw this.#unreadable(error);
    }
  }

  close(): void {
    this.#open?.db.close();
    this.#open = undefined;
  }

  #queries(): Queries {
    const { TROUPE_HOME, DANBOORU_TAGS_DB } = this.#places;
    const file = resolve(DANBOORU_TAGS_DB ?? join(TROUPE_HOME, INDEX_FILE));
    const stats = existsSync(file) ? statSync(file) : undefined;
    const stamp = `${file} ${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`;
    if (this.#open?.stamp === stamp) return this.#open.queries;
    this.close();
    if (!stats?.isFile() || stats.size === 0)
      throw new UserError('unavailable', phrase(DANBOORU_TAGS_DB ? 'tags.noDatabase' : 'tags.noIndex'));
    // Troupe's own file is opened for writing, because only then can SQLite undo an import that was killed.
    let db = new Sqlite(file, { readonly: Boolean(DANBOORU_TAGS_DB), fileMustExist: true });
    try {
      if (!isIndex(db)) {
        const source = db;
        db = indexedCopy(source, stamp, join(TROUPE_HOME, COPY_FILE));
        source.close();
      }
      db.pragma(`cache_size = -${CACHE_KIB}`);
      this.#open = { stamp, db, queries: prepareQueries(db) };
      return this.#open.queries;
    } catch (error) {
      db.close();
      throw this.#unreadable(error);
    }
  }

  #unreadable(cause: unknown): UserError {
    // Members read this too, so a message that names a path stays in the cause.
    const reason = cause instanceof Sqlite.SqliteError ? messageOf(cause) : 'it holds no tags';
    const key = this.#places.DANBOORU_TAGS_DB ? 'tags.badDatabase' : 'tags.badIndex';
    return new UserError('unavailable', phrase(key, { reason }), { cause });
  }
}

/** Another program's database is never written to, so its tags are indexed in a file of Troupe's. */
function indexedCopy(source: Sqlite.Database, stamp: string, file: string): Sqlite.Database {
  let copy: Sqlite.Database | undefined;
  try {
    copy = openForWriting(file);
    if (stampOf(copy) !== stamp) writeIndex(copy, { implications: [], ...readDatabase(source), stamp });
    return copy;
  } catch (error) {
    copy?.close();
    if (error instanceof UserError) throw error;
    // An MCP client may start Troupe in a folder that it cannot write to. SQLite removes a nameless file on closing.
    const passing = new Sqlite('');
    writeIndex(passing, readDatabase(source));
    return passing;
  }
}
