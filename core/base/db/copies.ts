import { once } from 'node:events';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { DAY_MS } from '../common/clock.js';
import { packagePath } from '../common/package-path.js';
import { renamePatiently } from '../common/patient-rename.js';
import { COPIES_FOLDER } from '../home/home.js';

const DAILY = 'daily-';
const DAILY_COPIES = 3;
/** Copies still hold what members have erased since, so none is kept for good. */
const KEPT_MS = 30 * DAY_MS;

interface Copy {
  path: string;
  madeAt: number;
  isDaily: boolean;
}

export function newestCopy(file: string): Copy | undefined {
  return copiesOf(file)[0];
}

export function copyBeforeMigration(file: string, migration: string): Promise<void> {
  return copy(file, `before-${migration}`);
}

/** Makes a copy when the last is a day old, and only then lets old ones go. */
export async function rotateCopies(file: string, now: number): Promise<void> {
  if (now - (newestCopy(file)?.madeAt ?? statSync(file).birthtimeMs) < DAY_MS) return;
  await copy(file, DAILY + new Date(now).toISOString().slice(0, 10));
  const [, ...older] = copiesOf(file);
  const surplus = older.filter(({ isDaily }) => isDaily).slice(DAILY_COPIES - 1);
  const expired = older.filter(({ madeAt }) => now - madeAt > KEPT_MS);
  for (const { path } of [...surplus, ...expired]) await rm(path, { force: true });
}

/** In a thread, since a large database takes seconds. */
async function copy(file: string, name: string): Promise<void> {
  const folder = join(dirname(file), COPIES_FOLDER);
  const partial = join(folder, 'copy.partial');
  await mkdir(folder, { recursive: true });
  await rm(partial, { force: true });
  // A thread cannot load TypeScript, so this is the built file even when the rest runs from source.
  const script = packagePath('dist', 'core', 'base', 'db', 'copy-worker.js');
  await once(new Worker(script, { workerData: { file, partial }, execArgv: [] }), 'exit');
  await renamePatiently(partial, join(folder, `${name}.db`));
}

/** The newest first. */
function copiesOf(file: string): Copy[] {
  const folder = join(dirname(file), COPIES_FOLDER);
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name.endsWith('.db'))
    .map((name) => {
      const path = join(folder, name);
      return { path, madeAt: statSync(path).mtimeMs, isDaily: name.startsWith(DAILY) };
    })
    .sort((a, b) => b.madeAt - a.madeAt);
}
