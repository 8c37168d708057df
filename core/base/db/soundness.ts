import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { codeOf, UserError } from '../common/errors.js';
import { IMAGES_FOLDER } from '../home/home.js';
import { newestCopy } from './copies.js';

export const isDamage = (error: unknown): boolean => /^SQLITE_(?:NOTADB|CORRUPT)/.test(codeOf(error) ?? '');
export const isLock = (error: unknown): boolean => codeOf(error)?.startsWith('SQLITE_BUSY') ?? false;

/** Refuses a home's database that is damaged, or has lost its contents. It only reads. */
export function assertSound(file: string): void {
  // SQLite would delete the write-ahead log of an empty file, and that log may be all that is left.
  const isEmpty = !statSync(file, { throwIfNoEntry: false })?.size || countTables(file) === 0;
  const images = join(dirname(file), IMAGES_FOLDER);
  if (!isEmpty || !existsSync(images) || readdirSync(images).length === 0) return;
  const anew = 'To start anew instead, move that folder away.';
  throw new UserError(
    'conflict',
    `${file} is empty or gone, though ${images} holds pictures. ${wayBack(file)} ${anew}`,
  );
}

export function damageError(file: string): UserError {
  return new UserError('conflict', `${file} is damaged, and was left untouched. ${wayBack(file)}`);
}

export function lockError(file: string): UserError {
  return new UserError('unavailable', `Another program has locked ${file}. Close it there; nothing is lost.`);
}

export function passesOwnCheck(sqlite: Sqlite.Database): boolean {
  return sqlite.pragma('quick_check(1)', { simple: true }) === 'ok';
}

function countTables(file: string): number {
  const sqlite = new Sqlite(file, { readonly: true });
  try {
    if (!passesOwnCheck(sqlite)) throw damageError(file);
    return sqlite.prepare<[], number>('SELECT count(*) FROM sqlite_master').pluck().get() ?? 0;
  } catch (error) {
    if (isLock(error)) throw lockError(file);
    throw isDamage(error) ? damageError(file) : error;
  } finally {
    sqlite.close();
  }
}

function wayBack(file: string): string {
  const copy = newestCopy(file);
  if (!copy) return 'Bring back a backup with: troupe restore FILE --force.';
  const day = new Date(copy.madeAt).toISOString().slice(0, 10);
  return `Go back to the copy of ${day} with: troupe restore "${copy.path}" --force. Or restore a backup.`;
}
