import { createHash } from 'node:crypto';
import { z } from 'zod';
import { UserError } from '../common/errors.js';
import { jsonIn, objectOf } from '../common/loose.js';
import { troupeVersion } from '../common/version.js';
import { DATABASE_FILE } from '../home/home.js';
import type { ZipEntry } from '../zip/read-zip.js';

export const MANIFEST = 'troupe-backup.json';
export const MAIN_DATABASE = `home/${DATABASE_FILE}`;
export const MAX_FILES = 1_000_000;
const FORMAT = 1;
const MAX_MANIFEST_BYTES = 65_536;

const manifestSchema = z.object({ format: z.number(), created_at: z.iso.datetime(), names_sha256: z.string() });

export function manifestFor(names: string[]): string {
  const made = { troupe: troupeVersion(), created_at: new Date().toISOString() };
  return JSON.stringify({ format: FORMAT, ...made, names_sha256: digestOf(names) }, null, 2);
}

/** Refuses what is not a whole backup, and otherwise gives its files. */
export async function checkManifest(entries: ZipEntry[]): Promise<{ files: ZipEntry[]; createdAt: string }> {
  const entry = entries.find(({ name, size }) => name === MANIFEST && size <= MAX_MANIFEST_BYTES);
  const fields = objectOf(jsonIn((await entry?.read())?.toString()));
  if (Number(fields.format) > FORMAT) throw newerBackup();
  const manifest = manifestSchema.safeParse(fields).data;
  if (!manifest) {
    throw new UserError('invalid_request', 'That archive is not a backup. Give a file that `troupe backup` made.');
  }
  const files = entries.filter(({ name }) => name !== MANIFEST);
  const names = files.map(({ name }) => name);
  if (digestOf(names) !== manifest.names_sha256 || !names.includes(MAIN_DATABASE)) {
    throw new UserError('invalid_request', 'The backup is damaged: files are missing or renamed. Use another copy.');
  }
  return { files, createdAt: manifest.created_at };
}

export function newerBackup(): UserError {
  return new UserError('conflict', 'The backup was made by a newer Troupe. Update Troupe, then restore it.');
}

/** A zip's own checksums cover the content of its files, but not their names. */
function digestOf(names: string[]): string {
  return createHash('sha256').update(names.toSorted().join('\0')).digest('hex');
}
