import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { Kysely, Migrator, SqliteDialect } from 'kysely';
import { afterAll, describe, expect, it } from 'vitest';
import { openDatabase } from '../../../../core/base/db/database.js';
import { migrations } from '../../../../core/base/db/migrations/index.js';

const NAMES = Object.keys(migrations).sort();
const RELEASED = '015-direct-messages';
const folder = mkdtempSync(join(tmpdir(), 'troupe-migrations-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

let files = 0;
const newFile = () => join(folder, `${files++}.db`);

function connect(file) {
  const sqlite = new Sqlite(file);
  sqlite.pragma('synchronous = OFF');
  return sqlite;
}

function run(file, text) {
  connect(file).exec(text).close();
  return file;
}

/** Every definition and every row, and the names of the recorded migrations. */
function contentOf(file) {
  const sqlite = connect(file);
  const content = {};
  for (const { type, name, sql } of sqlite.prepare('SELECT type, name, sql FROM sqlite_master').all()) {
    const query = name === 'kysely_migration' ? `SELECT name FROM ${name} ORDER BY name` : `SELECT * FROM "${name}"`;
    content[name] = { sql, rows: type === 'table' ? sqlite.prepare(query).all() : [] };
  }
  sqlite.close();
  return content;
}

async function afterStart(file) {
  await (await openDatabase(file)).destroy();
  return contentOf(file);
}

function releasedHome() {
  const dump = readFileSync(new URL(`../../../promises/homes/${RELEASED}/troupe.sql`, import.meta.url), 'utf8');
  const file = newFile();
  connect(file).unsafeMode().exec(`PRAGMA foreign_keys = OFF; ${dump}`).close();
  return file;
}

/** A database with the first `count` migrations. Later ones than the release's are applied to its recorded rows. */
async function migrated(count) {
  const file = count > NAMES.indexOf(RELEASED) ? releasedHome() : newFile();
  const db = new Kysely({ dialect: new SqliteDialect({ database: connect(file) }) });
  const some = Object.fromEntries(NAMES.slice(0, count).map((name) => [name, migrations[name]]));
  const { error } = await new Migrator({ db, provider: { getMigrations: async () => some } }).migrateToLatest();
  await db.destroy();
  if (error) throw error;
  return file;
}

const forget = (file, name) => run(file, `DELETE FROM kysely_migration WHERE name = '${name}'`);

describe.each(NAMES.map((name, index) => [name, index]))('migration %s', (name, index) => {
  it('leaves no trace when it is cut off before it is recorded, and runs at the next start', async () => {
    const file = run(
      await migrated(index),
      `CREATE TRIGGER cut BEFORE INSERT ON kysely_migration WHEN new.name = '${name}'
        BEGIN SELECT RAISE(FAIL, 'cut off'); END`,
    );
    const before = contentOf(file);
    await expect(openDatabase(file)).rejects.toThrow('cut off');
    expect(contentOf(file)).toEqual(before);
    expect(await afterStart(run(file, 'DROP TRIGGER cut'))).toEqual(await afterStart(await migrated(index)));
  });

  it('runs again over its own changes', async () => {
    const file = forget(await migrated(index + 1), name);
    expect(await afterStart(file)).toEqual(await afterStart(await migrated(index + 1)));
  });
});

it.each(NAMES.filter((name) => name <= RELEASED))('loses nothing of a home that has no record of %s', async (name) => {
  const whole = await afterStart(releasedHome());
  expect(whole.images.rows).not.toEqual([]);
  expect(await afterStart(forget(releasedHome(), name))).toEqual(whole);
});

it('completes a migration of which only the first statement ran', async () => {
  const index = NAMES.indexOf('010-showing');
  const file = run(await migrated(index), 'ALTER TABLE covers ADD COLUMN adult INTEGER NOT NULL DEFAULT 0');
  expect(await afterStart(file)).toEqual(await afterStart(await migrated(index)));
});

it('starts after the clock was set back between two migrations', async () => {
  const file = run(releasedHome(), `UPDATE kysely_migration SET timestamp = '2001-01-01' WHERE name = '${RELEASED}'`);
  expect(await afterStart(file)).toEqual(await afterStart(releasedHome()));
});
