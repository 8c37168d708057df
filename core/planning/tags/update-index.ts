import { existsSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { codeOf, messageOf, UserError } from '../../base/common/errors.js';
import type { TagPlaces } from './connection.js';
import {
  countsOf,
  INDEX_FILE,
  type IndexCounts,
  type IndexParts,
  isIndex,
  openForWriting,
  writeIndex,
} from './index-file.js';

export interface IndexReport extends IndexCounts {
  file: string;
  warnings: string[];
}

/** The file that imports and syncs write. It is never the one that DANBOORU_TAGS_DB names. */
export function ownIndexFile({ TROUPE_HOME, DANBOORU_TAGS_DB }: TagPlaces): string {
  const file = join(TROUPE_HOME, INDEX_FILE);
  const real = (path: string): string => (existsSync(path) ? realpathSync.native(path) : path);
  if (DANBOORU_TAGS_DB && real(DANBOORU_TAGS_DB) === real(file)) {
    throw new UserError(
      'conflict',
      `DANBOORU_TAGS_DB names ${file}, so Troupe will not write to it. Remove that setting first.`,
    );
  }
  return file;
}

/** `partsFor` is given the index as it stands, if there is one. */
export function updateIndex(
  places: TagPlaces,
  partsFor: (current: Sqlite.Database | undefined) => IndexParts,
): IndexReport {
  const file = ownIndexFile(places);
  let db: Sqlite.Database | undefined;
  try {
    db = existsSync(file) ? openSound(file) : undefined;
    const parts = partsFor(db && isIndex(db) ? db : undefined);
    if (!db) rmSync(file, { force: true });
    db ??= openForWriting(file);
    writeIndex(db, parts);
    const warnings = places.DANBOORU_TAGS_DB ? ['DANBOORU_TAGS_DB is set, and is used in place of this index.'] : [];
    return { file, ...countsOf(db), warnings };
  } catch (error) {
    if (error instanceof UserError || !codeOf(error)) throw error;
    throw cannotWrite(file, error);
  } finally {
    db?.close();
  }
}

export function cannotWrite(file: string, cause: unknown): UserError {
  const fix =
    codeOf(cause) === 'SQLITE_BUSY'
      ? 'Wait for the other import or sync to end'
      : 'Check the folder and its free space';
  return new UserError('unavailable', `Troupe cannot write ${file} (${messageOf(cause)}). ${fix}, and try again.`, {
    cause,
  });
}

/** A damaged index counts as none, so that importing again mends it. */
function openSound(file: string): Sqlite.Database | undefined {
  const db = openForWriting(file);
  try {
    if (!isIndex(db) && db.prepare('SELECT 1 FROM sqlite_schema').get()) {
      throw new UserError(
        'conflict',
        `${file} is another program's database. Move it elsewhere, and import it from there.`,
      );
    }
    if (db.pragma('quick_check(1)', { simple: true }) === 'ok') return db;
  } catch (error) {
    if (!/^SQLITE_(?:NOTADB|CORRUPT)/.test(codeOf(error) ?? '')) {
      db.close();
      throw error;
    }
  }
  db.close();
  return undefined;
}
