import { closeSync, openSync, readdirSync, readFileSync, statSync, truncateSync, utimesSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, it } from 'vitest';
import { checkDatabase } from '../../../../cli/doctor/machine.js';
import { writeBackup } from '../../../../core/base/backup/create-backup.js';
import { restoreDatabase } from '../../../../core/base/backup/restore-backup.js';
import { DAY_MS } from '../../../../core/base/common/clock.js';
import { rotateCopies } from '../../../../core/base/db/copies.js';
import { isWritable, openDatabase } from '../../../../core/base/db/database.js';
import { fact } from '../../../../core/base/db/facts.js';
import { scratchFolder, writeFiles } from '../../../rig/scratch.js';
import { stage } from '../../../rig/stage.js';

const PAGE = 4096;

/** A home with a picture, and a daily copy of its database. */
async function usedHome() {
  const home = scratchFolder({ 'library/wildcards/sky.txt': 'fog' });
  const file = join(home, 'troupe.db');
  const db = await openDatabase(file);
  await fact(db, 'note').write('kept');
  await db.destroy();
  writeFiles(home, { 'images/2026-01-01/a.png': 'x' });
  await rotateCopies(file, Date.now() + 2 * DAY_MS);
  const copies = () => readdirSync(join(home, 'database-copies')).sort();
  return { home, file, copies, layout: { home, library: join(home, 'library'), modelFolders: [] } };
}

function zeroFacts(file) {
  const sqlite = new Sqlite(file, { readonly: true });
  const page = sqlite.prepare("SELECT rootpage FROM sqlite_master WHERE name = 'facts'").pluck().get();
  sqlite.close();
  const handle = openSync(file, 'r+');
  writeSync(handle, Buffer.alloc(PAGE), 0, PAGE, (page - 1) * PAGE);
  closeSync(handle);
}

it.each([
  ['with a page zeroed', zeroFacts, /is damaged/],
  ['cut to nothing', (file) => truncateSync(file), /is empty or gone, though .* holds pictures/],
])('a database %s is named by start, doctor and backup, and the way back works', async (_, harm, named) => {
  const { home, file, layout } = await usedHome();
  harm(file);
  const before = readFileSync(file);
  const { message } = await openDatabase(file).catch((error) => error);
  expect(message).toMatch(named);
  expect(await checkDatabase(home)).toMatchObject({ status: 'fail', fix: expect.stringContaining('troupe restore') });
  await expect(writeBackup(layout, scratchFolder(), false)).rejects.toThrow(named);
  expect(readFileSync(file).equals(before)).toBe(true);

  const [, copy] = /troupe restore "(.*)" --force/.exec(message);
  await expect(restoreDatabase(layout, copy, false)).rejects.toThrow(/--force/);
  await restoreDatabase(layout, copy, true);
  const db = await openDatabase(file);
  expect(await fact(db, 'note').read()).toBe('kept');
  await db.destroy();
});

it('stops writing when damage shows up in use', async () => {
  const { file } = await usedHome();
  const logged = [];
  const db = await openDatabase(file, { error: (line) => logged.push(line) });
  zeroFacts(file);
  await expect(fact(db, 'note').read()).rejects.toThrow(/database is damaged/);
  await expect(db.insertInto('gallery_opt_outs').values({ user_id: '1' }).execute()).rejects.toThrow(/is damaged/);
  expect([isWritable(db), logged]).toEqual([false, [expect.stringContaining('troupe restore')]]);
  await db.destroy();
});

it('keeps three daily copies, and lets none go for a damaged one', async () => {
  const { home, file, copies } = await usedHome();
  for (let day = 3; day < 7; day++) await rotateCopies(file, Date.now() + day * DAY_MS);
  const good = copies();
  expect(good).toHaveLength(3);
  await rotateCopies(file, statSync(join(home, 'database-copies', good[2])).mtimeMs + 1000);
  zeroFacts(file);
  await expect(rotateCopies(file, Date.now() + 9 * DAY_MS)).rejects.toThrow(/could not be copied.*malformed/);
  expect(copies().filter((name) => name.endsWith('.db'))).toEqual(good);
});

it('copies the database before an upgrade, and keeps that for a month', async () => {
  const { home, file, copies } = await usedHome();
  new Sqlite(file).exec("DELETE FROM kysely_migration WHERE name LIKE '015%'").close();
  await (await openDatabase(file)).destroy();
  const [name] = copies();
  expect(name).toBe('before-015-direct-messages.db');
  utimesSync(join(home, 'database-copies', name), 0, 0);
  await rotateCopies(file, Date.now() + 3 * DAY_MS);
  expect(copies()).not.toContain(name);
});

it('answers while another program holds the lock, is not ready, and takes the waiting order once it is free', async () => {
  const { troupe } = await stage();
  const other = new Sqlite(join(troupe.home, 'troupe.db')).exec('BEGIN IMMEDIATE');
  const ordering = troupe.generate({ prompt: 'a kite', width: 64, height: 64 });
  expect(await troupe.get('/readyz')).toMatchObject({ status: 503, body: { database: false } });
  other.close();
  const [id] = await ordering;
  expect(await troupe.job(id)).toMatchObject({ status: 'done' });
  expect((await troupe.get('/readyz')).status).toBe(200);
});

it('a backup that is stopped leaves no file', async () => {
  const { layout } = await usedHome();
  const target = scratchFolder();
  const stopping = new AbortController();
  const writing = writeBackup(layout, target, false, stopping.signal);
  stopping.abort();
  await expect(writing).rejects.toThrow(/was stopped/);
  expect(readdirSync(target)).toEqual([]);
});
