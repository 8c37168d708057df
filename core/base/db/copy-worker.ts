import { workerData } from 'node:worker_threads';
import Sqlite from 'better-sqlite3';

const { file, partial } = workerData as { file: string; partial: string };

const source = new Sqlite(file, { readonly: true });
try {
  // It reads every row, and so fails on a damaged database instead of copying the damage.
  source.prepare('VACUUM INTO ?').run(partial);
} catch (error) {
  // SQLite's own errors lose their message on the way out of a thread.
  throw new Error(`${file} could not be copied (${error}).`);
} finally {
  source.close();
}
