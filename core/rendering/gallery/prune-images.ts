import { type SqlBool, sql } from 'kysely';
import { HOUR_MS } from '../../base/common/clock.js';
import { messageOf } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import type { Database } from '../../base/db/database.js';
import type { ImageStore } from './image-store.js';
import { FILES_OF_UNFINISHED_JOBS } from './plan-files.js';

const BATCH = 100;
/** Time for an API client to fetch its result, however tight the budget. */
const GRACE_MS = HOUR_MS;

export interface Storage {
  db: Database;
  images: ImageStore;
  log: Log;
}

const IS_SPARED = sql<SqlBool>`(
  favourites > 0
  OR id IN (SELECT image_id FROM covers WHERE image_id IS NOT NULL)
  OR file IN (SELECT file FROM covers)
  OR (SELECT delivery FROM requests WHERE id = request_id) NOT IN ('none', 'delivered')
  OR file IN (${FILES_OF_UNFINISHED_JOBS})
)`;

export async function storedBytes(db: Database): Promise<number> {
  return (await db.selectFrom('image_totals').select('bytes').executeTakeFirstOrThrow()).bytes;
}

/** Removes images from the oldest on, while they are too old or too many. Yields the count of each batch. */
export async function* pruneImages(
  storage: Storage,
  { maxAgeMs, maxBytes }: { maxAgeMs: number; maxBytes: number },
): AsyncGenerator<number> {
  const now = Date.now();
  await removeDiscarded(storage, await storage.db.selectFrom('discarded_files').select('file').execute());
  let after: { created_at: number; position: number } | undefined = { created_at: 0, position: 0 };
  while (after) {
    const place = sql<SqlBool>`(created_at, position) > (${after.created_at}, ${after.position})`;
    // One transaction, so that nothing is favourited between being chosen and being removed.
    const discarded = await storage.db.transaction().execute(async (db) => {
      const oldest = await db
        .selectFrom('images')
        .select(['id', 'file', 'bytes', 'created_at', 'position', IS_SPARED.as('isSpared')])
        .where(place)
        .where('created_at', '<', now - GRACE_MS)
        .orderBy('created_at')
        .orderBy('position')
        .limit(BATCH)
        .execute();
      after = oldest[BATCH - 1];
      let excess = (await storedBytes(db)) - maxBytes;
      const files: { file: string }[] = [];
      for (const { id, file, bytes, created_at, isSpared } of oldest) {
        if (excess <= 0 && now - created_at <= maxAgeMs) after = undefined;
        else if (!isSpared) {
          await db.deleteFrom('images').where('id', '=', id).execute();
          await db.replaceInto('discarded_files').values({ file }).execute();
          files.push({ file });
          excess -= bytes;
        }
      }
      return files;
    });
    await removeDiscarded(storage, discarded);
    yield discarded.length;
  }
}

/** False when the file has to wait for the next pruning, as when Windows has it open. */
export function tryRemoving({ images, log }: Storage, file: string): Promise<boolean> {
  return images.remove(file).then(
    () => true,
    (error: unknown) => {
      log.warn(`${file} could not be removed (${messageOf(error)}). The next pruning tries again.`);
      return false;
    },
  );
}

async function removeDiscarded(storage: Storage, files: { file: string }[]): Promise<void> {
  for (const { file } of files) {
    if (await tryRemoving(storage, file))
      await storage.db.deleteFrom('discarded_files').where('file', '=', file).execute();
  }
}
