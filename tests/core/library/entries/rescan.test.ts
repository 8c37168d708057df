import { readFileSync, rmSync, utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { openDatabase } from '../../../../core/base/db/database.js';
import { scratchFolder, writeFiles } from '../../../rig/scratch.js';
import { idsOf, openFiles, openFolder } from './open.js';

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, readFileSync: vi.fn(fs.readFileSync) };
});

async function filesReadBy(work) {
  readFileSync.mockClear();
  await work();
  return readFileSync.mock.calls.map(([path]) => basename(path));
}

async function scratchDatabase() {
  const db = await openDatabase(join(scratchFolder(), 'troupe.db'));
  onTestFinished(() => db.destroy());
  return db;
}

it('reads no file and keeps the catalogue when nothing changed', async () => {
  const { library } = await openFiles({ 'scenes/a.json': {}, 'scenes/bad.json': '{', 'wildcards/w.txt': 'x' });
  const before = library.current();
  expect(await filesReadBy(() => library.rescan())).toEqual([]);
  expect(library.current()).toBe(before);
});

it('follows edits, additions and deletions, and keeps the identity of all else', async () => {
  const { library, folder } = await openFiles({
    'scenes/港.json': {},
    'scenes/edited.json': {},
    'scenes/gone.json': {},
    'scenes/resaved.json': {},
    'styles/ink.json': {},
  });
  const before = library.current();
  writeFiles(folder, {
    'scenes/edited.json': { scene_name: 'New' },
    'scenes/added.json': {},
    'scenes/resaved.json': '{ }',
  });
  rmSync(join(folder, 'scenes/gone.json'));
  const after = await library.rescan();
  expect(after.list('scene').map(({ name }) => name)).toEqual(['added', 'New', 'resaved', '港']);
  for (const id of ['港', 'resaved']) expect(after.find('scene', id)).toBe(before.find('scene', id));
  expect(after.list('style')).toBe(before.list('style'));
  expect(idsOf(before, 'scene')).toEqual(['edited', 'gone', 'resaved', '港']);
});

it('starts again from the index, reading only what changed meanwhile', async () => {
  const db = await scratchDatabase();
  const files = { 'scenes/a.json': { z: 1, a: 2 }, 'scenes/b.json': {}, 'scenes/c.json': {}, 'wildcards/w.txt': 'x' };
  const { library, folder } = await openFiles(files, db);
  await library.close();
  writeFiles(folder, { 'scenes/b.json': { scene_name: 'B' } });
  rmSync(join(folder, 'scenes/c.json'));
  let catalogue = library.current();
  const read = await filesReadBy(async () => {
    catalogue = (await openFolder(folder, db)).library.current();
  });
  expect(read).toEqual(['b.json']);
  expect(catalogue.list('scene').map(({ data }) => JSON.stringify(data))).toEqual([
    '{"z":1,"a":2}',
    '{"scene_name":"B"}',
  ]);
  expect(catalogue.wildcard('w')).toEqual(['x']);
  expect(await db.selectFrom('library_files').select('path').execute()).toHaveLength(3);
});

it('notices an edit that keeps the size and the modification time', async () => {
  const folder = scratchFolder({ 'scenes/a.json': { scene_name: 'one' } });
  utimesSync(join(folder, 'scenes/a.json'), 1000, 1000);
  const { library } = await openFolder(folder);
  const nameAfterEdit = async () => {
    writeFiles(folder, { 'scenes/a.json': { scene_name: 'two' } });
    utimesSync(join(folder, 'scenes/a.json'), 1000, 1000);
    return (await library.rescan()).find('scene', 'a').name;
  };
  await expect.poll(nameAfterEdit).toBe('two');
});

it('tries a locked file again although it has not changed', async () => {
  const { library, folder } = await openFiles({});
  writeFiles(folder, { 'scenes/a.json': {} });
  readFileSync.mockImplementationOnce(() => {
    throw Object.assign(new Error('locked'), { code: 'EBUSY' });
  });
  expect((await library.rescan()).problems).toMatchObject([{ cause: expect.stringContaining('EBUSY') }]);
  expect(idsOf(await library.rescan(), 'scene')).toEqual(['a']);
});

it('logs a broken file once, and again when it breaks anew', async () => {
  const { library, folder, log } = await openFiles({ 'scenes/a.json': '{' });
  writeFiles(folder, { 'scenes/b.json': {} });
  await library.rescan();
  expect(log.warn.mock.calls).toEqual([[expect.stringContaining('scenes/a.json:1: ')]]);
  writeFiles(folder, { 'scenes/a.json': '{}' });
  expect((await library.rescan()).problems).toEqual([]);
  writeFiles(folder, { 'scenes/a.json': '{' });
  await library.rescan();
  expect(log.warn).toHaveBeenCalledTimes(2);
});

it('serves the files when the index cannot be written', async () => {
  const db = await scratchDatabase();
  const { library, folder, log } = await openFiles({}, db);
  await db.schema.dropTable('library_files').execute();
  writeFiles(folder, { 'scenes/a.json': {} });
  expect(idsOf(await library.rescan(), 'scene')).toEqual(['a']);
  expect(log.warn).toHaveBeenCalledOnce();
});
