import { closeSync, mkdirSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeAtomically } from '../../../../core/base/common/atomic-write.js';
import { scratchFolder } from '../../../rig/scratch.js';

it.runIf(process.platform === 'win32')('replaces a file that is open for a moment', async () => {
  const file = join(scratchFolder({ 'note.txt': 'old' }), 'note.txt');
  const reader = openSync(file, 'r');
  setTimeout(() => closeSync(reader), 300);
  await writeAtomically(file, 'new');
  expect(readFileSync(file, 'utf8')).toBe('new');
});

it('gives up on a name that stays taken, and leaves no scrap', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'taken'));
  await expect(writeAtomically(join(folder, 'taken'), 'new')).rejects.toMatchObject({ syscall: 'rename' });
  expect(readdirSync(folder)).toEqual(['taken']);
});
