import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder, writeFiles } from '../../../rig/scratch.js';
import { openFolder } from './open.js';

// Without the periodic poll, only the watcher's events can make these tests pass.
vi.mock('../../../../core/base/common/repeat.js', () => ({ repeat: () => ({ stop: async () => {} }) }));

async function watching(folder = scratchFolder({ 'scenes/dock.json': { scene_name: 'One' } })) {
  const { library, log } = await openFolder(folder);
  await library.watch();
  const names = (kind) =>
    library
      .current()
      .list(kind)
      .map(({ name }) => name);
  return { library, log, folder, names };
}

it('follows an edit and a deletion', async () => {
  const { folder, names } = await watching();
  writeFiles(folder, { 'scenes/dock.json': { scene_name: 'Two' } });
  await expect.poll(() => names('scene')).toEqual(['Two']);
  rmSync(join(folder, 'scenes/dock.json'));
  await expect.poll(() => names('scene')).toEqual([]);
});

it('follows one atomic save after another', async () => {
  const { folder, names } = await watching();
  for (const name of ['Two', 'Six', 'Ten']) {
    writeFiles(folder, { 'scenes/dock.json.tmp': { scene_name: name } });
    renameSync(join(folder, 'scenes/dock.json.tmp'), join(folder, 'scenes/dock.json'));
    await expect.poll(() => names('scene')).toEqual([name]);
  }
});

it('follows folders that are created later', async () => {
  const { library, folder, names } = await watching();
  writeFiles(folder, { 'Styles/ink.json': {}, 'wildcards/colours/warm.txt': 'red' });
  await expect.poll(() => names('style')).toEqual(['ink']);
  writeFiles(folder, { 'wildcards/colours/warm.txt': 'amber' });
  await expect.poll(() => library.current().wildcard('colours/warm')).toEqual(['amber']);
});

it('follows a library folder that is created later', async () => {
  const { folder, names } = await watching(join(scratchFolder(), 'later'));
  writeFiles(folder, { 'styles/ink.json': {} });
  await expect.poll(() => names('style')).toEqual(['ink']);
});

it('keeps the last good entry while its file is half-written', async () => {
  const { log, folder, names } = await watching();
  // A stopped clock keeps the file fresh however slow the machine is.
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 200);
  onTestFinished(() => clock.mockRestore());
  writeFiles(folder, { 'scenes/dock.json': '{"scene_na', 'styles/ink.json': {} });
  await expect.poll(() => names('style')).toEqual(['ink']);
  expect(names('scene')).toEqual(['One']);
  writeFiles(folder, { 'scenes/dock.json': { scene_name: 'Two' } });
  await expect.poll(() => names('scene')).toEqual(['Two']);
  expect(log.warn).not.toHaveBeenCalled();
});

it('reports a file that stays broken', async () => {
  const { library, log, folder, names } = await watching();
  writeFiles(folder, { 'scenes/dock.json': '{"scene_na' });
  await expect.poll(() => library.current().problems).toMatchObject([{ file: 'scenes/dock.json', type: 'broken' }]);
  expect(names('scene')).toEqual([]);
  expect(log.warn).toHaveBeenCalledOnce();
});

it('keeps its last catalogue once closed', async () => {
  const { library, folder, names } = await watching();
  await library.close();
  writeFiles(folder, { 'scenes/dock.json': { scene_name: 'Other' } });
  await library.rescan();
  expect(names('scene')).toEqual(['One']);
});
