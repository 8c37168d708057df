import { onTestFinished, vi } from 'vitest';
import { openLibrary } from '../../../../core/library/entries/library.js';
import { scratchFolder } from '../../../rig/scratch.js';

/** Opens `folder` until the test ends. */
export async function openFolder(folder, db = ':memory:') {
  const log = { debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const library = await openLibrary({ folder, db, log });
  onTestFinished(() => library.close());
  return { library, log, folder };
}

export function openFiles(files, db) {
  return openFolder(scratchFolder(files), db);
}

export async function catalogueOf(files) {
  return (await openFiles(files)).library.current();
}

export function idsOf(catalogue, kind) {
  return catalogue.list(kind).map(({ id }) => id);
}
