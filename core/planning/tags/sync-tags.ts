import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { UserError } from '../../base/common/errors.js';
import type { Settings } from '../../base/settings/schema.js';
import type { TagPlaces } from './connection.js';
import { Danbooru, LISTS, type ListName, MIN_POSTS } from './danbooru.js';
import type { IndexParts, Ruling } from './index-file.js';
import { categoryOf } from './shapes.js';
import { asName } from './spelling.js';
import { cannotWrite, type IndexReport, ownIndexFile, updateIndex } from './update-index.js';

const PAGES_FILE = 'tags-sync.db';
const ABOVE_EVERY_ID = 2 ** 31 - 1;
const KEEP_PAGES_MS = 7 * 24 * 3600_000;
/** Where each list's share of the progress starts and ends. */
const SHARES: [ListName, number, number][] = [
  ['tags', 0, 0.75],
  ['aliases', 0.75, 0.9],
  ['implications', 0.9, 1],
];

export interface SyncOptions {
  perSecond: number;
  onProgress(fraction: number, list: ListName): void;
}

/** Pages are stored as they arrive, so that a sync can go on after any stop. The index changes only at the end. */
export async function syncTags(
  settings: TagPlaces & Pick<Settings, 'DANBOORU_URL'>,
  options: SyncOptions,
): Promise<IndexReport> {
  ownIndexFile(settings);
  const file = join(settings.TROUPE_HOME, PAGES_FILE);
  const pages = openPages(settings.TROUPE_HOME, file, settings.DANBOORU_URL);
  let isFinished = false;
  try {
    await download(pages, settings.DANBOORU_URL, options);
    isFinished = !pages.prepare("SELECT 1 FROM pages WHERE list = 'tags' AND last > 0").get();
    if (isFinished)
      throw new UserError('unavailable', 'The server listed no tags, so the index is unchanged. Check DANBOORU_URL.');
    const report = updateIndex(settings, () => partsIn(pages));
    isFinished = true;
    return report;
  } catch (error) {
    throw error instanceof Sqlite.SqliteError ? cannotWrite(file, error) : error;
  } finally {
    pages.close();
    if (isFinished) rmSync(file, { force: true });
  }
}

function openPages(folder: string, file: string, url: string): Sqlite.Database {
  let db: Sqlite.Database | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    db = new Sqlite(file, { timeout: 0 });
    // The lock is held until closing, which keeps a second sync from doubling the pace.
    db.exec(`PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE;
      CREATE TABLE IF NOT EXISTS pages (url TEXT, at INTEGER, list TEXT, first INTEGER, last INTEGER, body TEXT); COMMIT`);
    db.prepare('DELETE FROM pages WHERE EXISTS (SELECT 1 FROM pages WHERE url <> ? OR at < ?)').run(
      url,
      Date.now() - KEEP_PAGES_MS,
    );
    return db;
  } catch (error) {
    db?.close();
    throw cannotWrite(file, error);
  }
}

async function download(pages: Sqlite.Database, url: string, { perSecond, onProgress }: SyncOptions): Promise<void> {
  const danbooru = new Danbooru(url, perSecond);
  const reached = pages.prepare<[ListName], { top: number | null; cursor: number | null }>(
    'SELECT max(first) AS top, min(last) AS cursor FROM pages WHERE list = ?',
  );
  const store = pages.prepare('INSERT INTO pages VALUES (?, ?, ?, ?, ?, ?)');
  for (const [list, from, to] of SHARES) {
    for (;;) {
      const { top, cursor } = reached.get(list) ?? {};
      onProgress(top ? to - ((to - from) * (cursor ?? 0)) / top : from, list);
      if (cursor === 0) break;
      const rows = await danbooru.below(list, cursor ?? ABOVE_EVERY_ID);
      // The empty page that ends a list is stored with the id 0.
      const ids = rows.length > 0 ? rows.map(({ id }) => id) : [0];
      store.run(url, Date.now(), list, Math.max(...ids), Math.min(...ids), JSON.stringify(rows));
    }
  }
}

function partsIn(pages: Sqlite.Database): IndexParts {
  const bodies = pages.prepare<[ListName], string>('SELECT body FROM pages WHERE list = ?').pluck();
  const pairs = (list: 'aliases' | 'implications'): Ruling[] =>
    bodies
      .all(list)
      .flatMap((body) => LISTS[list].page.parse(JSON.parse(body)))
      .filter(({ status }) => status === 'active')
      .map((pair) => ({ name: asName(pair.antecedent_name), target: asName(pair.consequent_name), isActive: true }));
  const tags = bodies
    .all('tags')
    .flatMap((body) => LISTS.tags.page.parse(JSON.parse(body)))
    .filter(({ post_count }) => post_count >= MIN_POSTS)
    .map((tag) => ({ ...tag, name: asName(tag.name), category: categoryOf(tag.category) ?? 'general' }));
  return { vocabulary: { tags, aliases: [] }, aliases: pairs('aliases'), implications: pairs('implications') };
}
