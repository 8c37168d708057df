import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { realpath, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { writeAtomically } from '../../base/common/atomic-write.js';
import { codeOf, UserError } from '../../base/common/errors.js';
import { ignoreMissing } from '../../base/common/files.js';
import { phrase } from '../../base/i18n/phrases.js';

/** What becomes of one file of the library. No bytes means no file. */
export interface FileChange {
  file: string;
  before: Buffer | undefined;
  after: Buffer | undefined;
}

export function readIfThere(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    return ignoreMissing(error);
  }
}

export function namesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder) : [];
}

/** Makes the changes in order, and takes them back if one of them, or `finish`, fails. */
export async function commit(folder: string, changes: FileChange[], finish: () => Promise<unknown>): Promise<void> {
  const done: FileChange[] = [];
  try {
    for (const change of changes) {
      const path = join(folder, change.file);
      // A long batch leaves time for a save by hand.
      if (!isSame(readIfThere(path), change.before))
        throw new UserError('precondition_failed', phrase('editing.stale'));
      await put(path, change.after);
      done.push(change);
    }
    await finish();
  } catch (error) {
    // Should this fail too, it stops, so that the copy of a file that could not be put back stays.
    for (const { file, before } of done.reverse()) await put(join(folder, file), before);
    throw error;
  }
}

export function isSame(a: Buffer | undefined, b: Buffer | undefined): boolean {
  return a && b ? a.equals(b) : a === b;
}

/** Names a system error by its code, because its message would give away where the library lies. */
export function refuseSystemError(error: unknown): never {
  if (!(error instanceof Error && 'syscall' in error)) throw error;
  throw new UserError('unavailable', phrase('editing.notWritten', { code: codeOf(error) ?? '' }), { cause: error });
}

async function put(path: string, bytes: Buffer | undefined): Promise<void> {
  if (!bytes) return rm(path, { force: true });
  if (!existsSync(path)) return writeAtomically(path, bytes);
  // A link stays a link, and a file keeps its permissions.
  return writeAtomically(await realpath(path), bytes, (await stat(path)).mode);
}
