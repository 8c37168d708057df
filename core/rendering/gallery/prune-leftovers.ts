import { sql } from 'kysely';
import { DAY_MS } from '../../base/common/clock.js';
import type { Database } from '../../base/db/database.js';
import { FILES_OF_UNFINISHED_JOBS, filesOfJobsSince } from './plan-files.js';
import { type Storage, tryRemoving } from './prune-images.js';

const BATCH = 200;
const KEPT_MS = {
  upload: DAY_MS,
  uploadAfterUse: 7 * DAY_MS,
  request: 30 * DAY_MS,
  audit: 90 * DAY_MS,
  search: DAY_MS,
};
/** How long a list of the uploads in use is trusted before it is read again. */
const IN_USE_FRESH_MS = 250;

/** Like the others here, it yields the count of each small batch. */
export async function* pruneUploads(storage: Storage): AsyncGenerator<number> {
  let inUse = new Set<string>();
  let readAt = 0;
  for await (const { file, savedAt } of storage.images.inputs()) {
    if (savedAt > Date.now() - KEPT_MS.upload || inUse.has(file)) continue;
    if (Date.now() - readAt > IN_USE_FRESH_MS) {
      inUse = await sourcesInUse(storage.db);
      readAt = Date.now();
    }
    yield Number(!inUse.has(file) && (await tryRemoving(storage, file)));
  }
}

async function sourcesInUse(db: Database): Promise<Set<string>> {
  const recent = filesOfJobsSince(Date.now() - KEPT_MS.uploadAfterUse);
  const { rows } = await sql<{ file: string }>`${FILES_OF_UNFINISHED_JOBS} UNION ALL ${recent}`.execute(db);
  return new Set(rows.map(({ file }) => file));
}

/** Ids sort by time, so the walk ends at the first batch with nothing old in it. */
export async function* pruneRequests(db: Database): AsyncGenerator<number> {
  const before = Date.now() - KEPT_MS.request;
  let after = '';
  while (true) {
    const batch = await db
      .selectFrom('requests')
      .select(['id', 'created_at'])
      .where('id', '>', after)
      .orderBy('id')
      .limit(BATCH)
      .execute();
    const ids = batch.filter(({ created_at }) => created_at < before).map(({ id }) => id);
    const last = ids.at(-1);
    if (!last) return;
    after = last;
    const needed = db
      .selectFrom('jobs')
      .leftJoin('images', 'images.id', 'jobs.id')
      .select('jobs.request_id')
      .where('jobs.request_id', 'in', ids)
      .where((eb) => eb('finished_at', 'is', null).or('images.id', 'is not', null));
    const { numDeletedRows } = await db
      .deleteFrom('requests')
      .where('id', 'in', ids)
      .where('id', 'not in', needed)
      .where('delivery', 'not in', ['due', 'posting'])
      .executeTakeFirstOrThrow();
    yield Number(numDeletedRows);
  }
}

export function pruneAudit(db: Database): AsyncGenerator<number> {
  const oldest = db.selectFrom('audit_log').select('id').orderBy('id').limit(BATCH);
  const before = Date.now() - KEPT_MS.audit;
  return untilNoneLeft(db.deleteFrom('audit_log').where('id', 'in', oldest).where('created_at', '<', before));
}

export function pruneSearches(db: Database): AsyncGenerator<number> {
  const before = Date.now() - KEPT_MS.search;
  const unused = db.selectFrom('gallery_searches').select('id').where('used_at', '<', before).limit(BATCH);
  return untilNoneLeft(db.deleteFrom('gallery_searches').where('id', 'in', unused));
}

async function* untilNoneLeft(deletion: {
  executeTakeFirstOrThrow(): Promise<{ numDeletedRows: bigint }>;
}): AsyncGenerator<number> {
  while (true) {
    const { numDeletedRows } = await deletion.executeTakeFirstOrThrow();
    if (numDeletedRows === 0n) return;
    yield Number(numDeletedRows);
  }
}
