import { setImmediate } from 'node:timers/promises';
import type { Database } from '../../base/db/database.js';
import type { Stamp } from './scan.js';

const ROWS_PER_STATEMENT = 500;

export interface IndexedFile extends Stamp {
  path: string;
  /** JSON. */
  content: string;
}

export async function loadIndex(db: Database): Promise<Map<string, IndexedFile>> {
  const rows = await db
    .selectFrom('library_files')
    .select(['path', 'mtime_ms as mtimeMs', 'ctime_ms as ctimeMs', 'size', 'content'])
    .execute();
  return new Map(rows.map((row) => [row.path, row]));
}

/** Needs no transaction: each row carries its own stamp, so a row left behind only costs one more read. */
export async function updateIndex(db: Database, saved: IndexedFile[], removed: string[]): Promise<void> {
  for await (const paths of batchesOf(removed)) {
    await db.deleteFrom('library_files').where('path', 'in', paths).execute();
  }
  for await (const files of batchesOf(saved)) {
    const rows = files.map(({ path, mtimeMs, ctimeMs, size, content }) => ({
      path,
      mtime_ms: mtimeMs,
      ctime_ms: ctimeMs,
      size,
      content,
    }));
    await db.replaceInto('library_files').values(rows).execute();
  }
}

async function* batchesOf<T>(items: T[]): AsyncGenerator<T[]> {
  for (let start = 0; start < items.length; start += ROWS_PER_STATEMENT) {
    yield items.slice(start, start + ROWS_PER_STATEMENT);
    await setImmediate();
  }
}
