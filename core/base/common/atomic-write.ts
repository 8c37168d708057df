import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { renamePatiently } from './patient-rename.js';

/** Writes the whole file or nothing: readers never see a part, and a failure leaves no scrap. */
export async function writeAtomically(path: string, content: Buffer | string, mode?: number): Promise<void> {
  const partial = `${path}.partial`;
  await mkdir(dirname(path), { recursive: true });
  try {
    await writeFile(partial, content, { flush: true, mode });
    await renamePatiently(partial, path);
  } catch (error) {
    await rm(partial, { force: true });
    throw error;
  }
}
