import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { writeBackup } from '../../../../core/base/backup/create-backup.js';
import { restoreBackup } from '../../../../core/base/backup/restore-backup.js';
import { readZip } from '../../../../core/base/zip/read-zip.js';
import { writeZip } from '../../../../core/base/zip/write-zip.js';
import { heldOrder, inDatabase, SMALL } from '../../../app/recovery/orders.js';
import { scratchFolder, writeFiles } from '../../../rig/scratch.js';
import { sharedStage } from '../../../rig/stage.js';
import { Troupe } from '../../../rig/troupe.js';

const LIBRARY = {
  'presets/dawn.json': { preset_id: 'dawn', preset_name: 'Dawn' },
  'wildcards/天気.txt': 'fog\n',
};
const FROM_THE_FUTURE = "INSERT INTO kysely_migration VALUES ('999-later', '2999')";
const parts = sharedStage({ child: true, library: LIBRARY });

const contentsOf = (file) =>
  readZip(file, { maxBytes: 2 ** 30, maxEntries: 1000 }, (entries) =>
    Promise.all(entries.map(async ({ name, read }) => ({ name, content: await read() }))),
  );
const filesOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => !name.endsWith('troupe.lock'))
      .map((name) => [name, statSync(join(folder, name)).isFile() && readFileSync(join(folder, name), 'latin1')]),
  );
const layoutIn = (home) => ({ home, library: join(home, 'library'), modelFolders: [join(home, 'big', 'loras')] });

describe('a backup of a running Troupe', () => {
  let [file, done, cookie, named] = ['', '', '', ''];
  let original: string[];
  let placed: Awaited<ReturnType<typeof heldOrder>>;
  async function stateOf(troupe) {
    const paths = ['presets', 'keys', 'settings', `job/${done}`, `job/${done}/image`];
    return Promise.all(paths.map(async (path) => (await troupe.get(`/api/v1/${path}`)).bytes.toString('latin1')));
  }

  beforeAll(async () => {
    const { troupe } = parts;
    [done] = await troupe.generate(SMALL);
    await troupe.job(done, 'done');
    named = (await troupe.post('/api/v1/keys', { name: 'wall' })).body.api_key;
    cookie = (await troupe.post('/api/v1/session')).headers.get('set-cookie').split(';')[0];
    await troupe.request('PATCH', '/api/v1/settings/123456789012345678', { blocked_terms: ['clown'] });
    placed = await heldOrder(parts);
    writeFiles(troupe.home, { '.env': 'CIVITAI_API_KEY=secret' });
    const other = new Sqlite(join(troupe.home, 'other.db'));
    other.exec("PRAGMA journal_mode = WAL; CREATE TABLE notes (text); INSERT INTO notes VALUES ('only in the log')");
    original = await stateOf(troupe);
    file = JSON.parse((await troupe.run(['backup', '--json'])).stdout).file;
    other.close();
  });

  it('holds the state, and no secret', async () => {
    const contents = await contentsOf(file);
    expect(contents.map(({ name }) => name.replace(/images\/.*/, 'images')).sort()).toEqual([
      'home/images',
      'home/other.db',
      'home/troupe.db',
      ...Object.keys(LIBRARY).map((name) => `library/${name}`),
      'troupe-backup.json',
    ]);
    const secrets = inDatabase(parts.troupe, (db) =>
      db
        .prepare(
          "SELECT destination ->> 'token' FROM requests WHERE destination NOTNULL UNION SELECT hash FROM api_sessions",
        )
        .pluck()
        .all(),
    );
    const everything = Buffer.concat(contents.map(({ content }) => content));
    expect(secrets.map((secret) => everything.includes(secret))).toEqual([false, false]);
    expect(everything.includes('only in the log')).toBe(true);
  });

  it('replaces no file unasked, and is not restored over a running Troupe', async () => {
    const [again, over] = [
      await parts.troupe.run(['backup', file]),
      await parts.troupe.run(['restore', file, '--force']),
    ];
    expect(again).toMatchObject({ code: 1, stderr: expect.stringContaining('--force') });
    expect(over).toMatchObject({ code: 1, stderr: expect.stringContaining('Stop it') });
  });

  it('gives an equal instance elsewhere, which finishes and posts what was under way', async () => {
    await parts.troupe.kill();
    parts.comfy.release();
    const copy = new Troupe({ comfy: parts.comfy, discord: parts.discord });
    onTestFinished(() => copy.close());
    expect(await copy.run(['restore', file])).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Restored 5/) });
    await copy.start();
    expect(await stateOf(copy)).toEqual(original);
    expect((await copy.get('/api/v1/presets', { 'x-api-key': named })).body.presets).toMatchObject([{ slug: 'dawn' }]);
    expect((await copy.get('/api/v1/session', { 'x-api-key': undefined, cookie })).status).toBe(401);
    const posted = () => placed.channel.messages.flatMap(({ attachments }) => attachments);
    await expect.poll(() => posted().filter(({ name }) => !name.includes('preview'))).toHaveLength(1);
  });

  it('needs --force for a home in use, and then moves its state aside and leaves the rest', async () => {
    const kept = { '.env': 'A=1', 'big/loras/ink.safetensors': 'weights', 'library/.git/HEAD': 'main' };
    const home = scratchFolder({ ...kept, 'troupe.db': 'old', 'big/note': 'old', 'library/styles/old.json': '{}' });
    const before = filesOf(home);
    await expect(restoreBackup(layoutIn(home), file, false)).rejects.toThrow('--force');
    expect(filesOf(home)).toEqual(before);

    const { movedAside } = await restoreBackup(layoutIn(home), file, true);
    expect(movedAside.map((folder) => Object.values(filesOf(folder)).filter(Boolean))).toEqual([
      ['old', 'old'],
      ['{}'],
    ]);
    expect(Object.keys(kept).filter((name) => !existsSync(join(home, name)))).toEqual([]);
    const namesIn = async (zip) => (await contentsOf(zip)).map(({ name }) => name);
    expect(await namesIn((await writeBackup(layoutIn(home), home, false)).file)).toEqual(await namesIn(file));
  });

  const withDatabase = (change) => async (path) => {
    const contents = await contentsOf(file);
    contents[0].content = change(contents[0].content);
    await writeZip(path, contents);
  };
  const withBytes = (change) => (path) => writeFileSync(path, change(readFileSync(file)));
  const newer = (bytes) => new Sqlite(bytes).exec(FROM_THE_FUTURE).serialize();

  it.each([
    ['is cut short', withBytes((zip) => zip.subarray(0, -100)), /damaged/],
    [
      'has a changed image',
      withBytes((zip) => zip.fill('idat', zip.indexOf('IDAT'), zip.indexOf('IDAT') + 4)),
      /checksum/,
    ],
    ['lacks a file', async (path) => writeZip(path, (await contentsOf(file)).toSpliced(1, 1)), /missing/],
    ['is some other zip', (path) => writeZip(path, [{ name: 'a', content: '' }]), /not a backup/],
    ['has a broken database', withDatabase((bytes) => bytes.fill(7, 4096)), /database is damaged/],
    ['is from a newer release', withDatabase(newer), /newer Troupe/],
    ['is not there', () => undefined, /no such archive/],
  ])('is refused with everything untouched when it %s', async (_, make, reason) => {
    const path = join(scratchFolder(), 'backup.zip');
    await make(path);
    const home = scratchFolder({ 'troupe.db': 'old', 'images/a.png': 'old' });
    const before = filesOf(home);
    await expect(restoreBackup(layoutIn(home), path, true)).rejects.toThrow(reason);
    expect(filesOf(home)).toEqual(before);
  });

  it.each([
    ['from a newer release', newer, 'newer Troupe'],
    ['that is damaged', (bytes) => bytes.fill(7), 'troupe restore'],
  ])('troupe start leaves a database %s as it is', async (_, change, reason) => {
    const troupe = new Troupe({ cold: true });
    writeFiles(troupe.home, { 'troupe.db': change((await contentsOf(file))[0].content) });
    const before = filesOf(troupe.home);
    expect(await troupe.run(['start'])).toMatchObject({ code: 1, stderr: expect.stringContaining(reason) });
    expect(filesOf(troupe.home)).toEqual(before);
  });
});
