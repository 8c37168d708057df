import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { filesUnder } from '../../../../core/base/common/files.js';

const root = mkdtempSync(join(tmpdir(), 'troupe-walk-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));
mkdirSync(join(root, 'a', 'deep'), { recursive: true });
for (const name of ['z.txt', 'a/deep/one.txt', 'a/two.txt']) writeFileSync(join(root, name), '');
symlinkSync(root, join(root, 'a', 'loop'), 'junction');
symlinkSync(join(root, 'a', 'deep'), join(root, 'linked'), 'junction');
symlinkSync(join(root, 'nowhere'), join(root, 'broken'), 'junction');

async function namesUnder(folder, options = {}) {
  const names: string[] = [];
  for await (const { name } of filesUnder(folder, options)) names.push(name);
  return names;
}

it('lists links as they are, unless it is told to follow them', async () => {
  expect(await namesUnder(root)).toEqual(['a/deep/one.txt', 'a/loop', 'a/two.txt', 'broken', 'linked', 'z.txt']);
});

it('follows links without running in a circle, and reports one that leads nowhere', async () => {
  const failed: string[] = [];
  const names = await namesUnder(root, { followLinks: true, onError: (_, name) => failed.push(name) });
  expect(names).toEqual(['a/deep/one.txt', 'a/two.txt', 'linked/one.txt', 'z.txt']);
  expect(failed).toEqual(['broken']);
});

it('leaves out all that a skipped folder holds', async () => {
  expect(await namesUnder(root, { skip: ({ name }) => name === 'a' })).toEqual(['broken', 'linked', 'z.txt']);
});

it('finds nothing in a missing folder, and fails on any other fault', async () => {
  expect(await namesUnder(join(root, 'missing'))).toEqual([]);
  await expect(namesUnder(join(root, 'z.txt'))).rejects.toThrow('ENOTDIR');
});
