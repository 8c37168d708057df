import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { realpath, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { writeAtomically } from '../../base/common/atomic-write.js';
import { codeOf, isDiskFull, UserError } from '../../base/common/errors.js';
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

/** A `FileChange` as JSON, in base64. */
export type StoredChange = { file: string; before?: string; after?: string };

export function storeChange({ file, before, after }: FileChange): StoredChange {
  return { file, before: before?.toString('base64'), after: after?.toString('base64') };
}

export async function writeChanges(folder: string, changes: readonly FileChange[]): Promise<void> {
  for (const { file, before, after } of changes) {
    const path = join(folder, file);
    // A long batch leaves time for a save by hand.
    if (!isSame(readIfThere(path), before)) throw new UserError('precondition_failed', phrase('editing.stale'));
    await put(path, after);
  }
}

/** Takes back those of the changes that were made. A file that has been edited by hand since is left alone. */
export async function undoChanges(folder: string, changes: readonly StoredChange[]): Promise<void> {
  for (const { file, before, after } of changes.toReversed()) {
    const path = join(folder, file);
    await rm(`${path}.partial`).catch(() => undefined);
    if (readIfThere(path)?.toString('base64') !== after) continue;
    await put(path, before === undefined ? undefined : Buffer.from(before, 'base64'));
  }
}

export function isSame(a: Buffer | undefined, b: Buffer | undefined): boolean {
  return a && b ? a.equals(b) : a === b;
}

/** Names a system error by its code, because its message would give away where the library lies. */
export function refuseSystemError(error: unknown): never {
  if (!(error instanceof Error && 'syscall' in error) && !isDiskFull(error)) throw error;
  throw new UserError('unavailable', phrase('editing.notWritten', { code: codeOf(error) ?? '' }), { cause: error });
}

async function put(path: string, bytes: Buffer | undefined): Promise<void> {
  if (!bytes) return rm(path, { force: true });
  if (!existsSync(path)) return writeAtomically(path, bytes);
  // A link stays a link, and a file keeps its permissions.
  return writeAtomically(await realpath(path), bytes, (await stat(path)).mode);
}
