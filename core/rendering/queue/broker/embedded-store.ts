import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { PGlite, types } from '@electric-sql/pglite';
import { type PgQueryable, runMigrations } from 'bullmq';
import { messageOf } from '../../../base/common/errors.js';
import type { Log } from '../../../base/common/log.js';
import { renamePatiently } from '../../../base/common/patient-rename.js';

/** Named after the Postgres inside PGlite, which cannot open another major version's files. */
const DATA_FOLDER = 'postgres-19';

const CREATE_SCRIPT = 'require(process.argv[1]).PGlite.create(process.argv[2]).then((db) => db.close())';

export interface QueryResult {
  rows: unknown[];
  rowCount: number;
}

/** Opens the embedded queue's database. One that does not open is replaced: SQLite has all that it held. */
export async function openEmbeddedStore(folder: string, log: Log): Promise<PGlite> {
  // The optimising compiler takes hundreds of megabytes to speed up queries that already take a millisecond.
  setFlagsFromString('--liftoff-only');
  const dataDir = join(folder, DATA_FOLDER);
  if (existsSync(dataDir)) {
    try {
      return await open(dataDir);
    } catch (error) {
      log.warn(`The embedded queue is damaged (${messageOf(error)}). Rebuilding it; no job is lost.`);
    }
  } else {
    log.info('Setting up the embedded queue. This happens once and takes a few seconds.');
  }
  await createAfresh(folder, dataDir);
  return open(dataDir);
}

/** Answers as node-postgres does. */
export async function runQuery(db: PGlite, text: string, params?: readonly unknown[]): Promise<QueryResult> {
  // Only the simple protocol takes several statements at once, as migrations have them.
  const result = params?.length ? await db.query(text, [...params]) : (await db.exec(text)).at(-1);
  return { rows: result?.rows ?? [], rowCount: result?.affectedRows || result?.rows.length || 0 };
}

async function open(dataDir: string): Promise<PGlite> {
  const toJson = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
  const db = await PGlite.create({
    dataDir,
    parsers: { [types.INT8]: (value) => value },
    serializers: { [types.JSON]: toJson, [types.JSONB]: toJson },
  });
  try {
    await runMigrations({ query: (text: string, params?: unknown[]) => runQuery(db, text, params) } as PgQueryable);
    await db.exec('SET search_path TO bullmq');
    // Rewriting the queue's tables also reads every page of them, so damage shows now and not under a job.
    const tables = await db.query<{ name: string }>(
      "SELECT quote_ident(tablename) AS name FROM pg_tables WHERE schemaname = 'bullmq'",
    );
    await db.exec(`VACUUM FULL ${tables.rows.map(({ name }) => name).join(', ')}`);
    return db;
  } catch (error) {
    await db.close().catch(() => undefined);
    throw error;
  }
}

/** In a child process, because creating a database takes memory that WebAssembly never gives back. */
async function createAfresh(folder: string, dataDir: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const name of await readdir(folder))
    await rm(join(folder, name), { recursive: true, force: true, maxRetries: 3 });
  // Renamed when complete, so an interrupted first start leaves nothing that looks like a database.
  const unfinished = await mkdtemp(join(folder, 'unfinished-'));
  const pglite = createRequire(import.meta.url).resolve('@electric-sql/pglite');
  await promisify(execFile)(process.execPath, ['--liftoff-only', '-e', CREATE_SCRIPT, pglite, unfinished]);
  await renamePatiently(unfinished, dataDir);
}
