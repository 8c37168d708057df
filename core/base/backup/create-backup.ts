import { createReadStream, existsSync } from 'node:fs';
import { type FileHandle, mkdtemp, open, readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { DAY_MS } from '../common/clock.js';
import { codeOf, messageOf, UserError } from '../common/errors.js';
import { type FolderItem, filesUnder, ignoreMissing, isFolder } from '../common/files.js';
import { assertSound, isDamage } from '../db/soundness.js';
import { DATABASE_FILE } from '../home/home.js';
import { writeZip, type ZipItem } from '../zip/write-zip.js';
import { MAIN_DATABASE, MANIFEST, MAX_FILES, manifestFor } from './manifest.js';
import { BACKUP_PREFIX, isState, type Layout, placesOf, timeStamp } from './places.js';
import { removeSecrets, snapshot } from './snapshot.js';

const SQLITE_HEADER = Buffer.from('SQLite format 3\0');
const SCRATCH_PREFIX = 'troupe-snapshot-';
const PASSING = /(?:\.partial|\.\w+-(?:wal|shm|journal))$/;

export interface BackupReport {
  file: string;
  files: number;
  bytes: number;
}

/** Needs no lock, so Troupe may be running. A `target` that is a folder gets a file named after the time. */
export async function writeBackup(
  layout: Layout,
  target: string,
  force: boolean,
  signal?: AbortSignal,
): Promise<BackupReport> {
  const file = isFolder(target) ? join(target, `${BACKUP_PREFIX}${timeStamp()}.zip`) : target;
  const database = join(layout.home, DATABASE_FILE);
  if (!existsSync(database)) {
    throw new UserError('not_found', `There is no database in ${layout.home}. Set TROUPE_HOME to the home to back up.`);
  }
  if (!existsSync(layout.library)) {
    throw new UserError('not_found', `There is no library at ${layout.library}. Set TROUPE_LIBRARY to where it is.`);
  }
  if (existsSync(file) && !force) {
    throw new UserError('conflict', `${file} exists. Give another name, or add --force to replace it.`);
  }
  assertSound(database);
  const places = placesOf(layout);
  await removeLeftovers(tmpdir(), (name) => name.startsWith(SCRATCH_PREFIX));
  await removeLeftovers(dirname(file), (name) => name.startsWith(BACKUP_PREFIX) && name.endsWith('.zip.partial'));
  const scratch = await mkdtemp(join(tmpdir(), SCRATCH_PREFIX));
  const names: string[] = [];

  async function copyOf(path: string): Promise<string> {
    const copy = join(scratch, `${names.length}.db`);
    await snapshot(path, copy);
    return copy;
  }

  async function* items(): AsyncGenerator<ZipItem> {
    // The database goes first: an image is saved before its row, so the files listed later cover all that it names.
    const main = await copyOf(database);
    removeSecrets(main);
    names.push(MAIN_DATABASE);
    yield { name: MAIN_DATABASE, content: createReadStream(main) };
    for (const place of places) {
      const fences = [...place.fences, database, file];
      const skip = ({ entry, path }: FolderItem): boolean =>
        !isState(entry.name) || PASSING.test(entry.name) || fences.includes(path);
      for await (const found of filesUnder(place.folder, { followLinks: true, skip })) {
        const { path } = found;
        const name = `${place.name}/${found.name}`;
        const handle = await open(path).catch(ignoreMissing);
        if (!handle) continue;
        const isLive = place.name === 'home' && (await isDatabase(handle));
        if (isLive) await handle.close();
        const copy = isLive && (await copyOf(path).catch((error: unknown) => asItIs(path, error)));
        yield { name, content: copy ? createReadStream(copy) : handle.createReadStream({ start: 0 }) };
        if (names.push(name) > MAX_FILES) {
          throw new UserError('too_large', `A backup holds at most ${MAX_FILES} files. Set TROUPE_KEEP_DAYS.`);
        }
      }
    }
    yield { name: MANIFEST, content: manifestFor(names) };
  }

  try {
    await writeZip(file, items(), 0o600, signal);
    return { file, files: names.length, bytes: (await stat(file)).size };
  } catch (error) {
    if (signal?.aborted) throw new UserError('unavailable', 'The backup was stopped, and nothing was saved.');
    if (error instanceof UserError || !codeOf(error)) throw error;
    throw new UserError('unavailable', `No backup was made (${messageOf(error)}). Check free space and permissions.`);
  } finally {
    await rm(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** What a backup left when it was killed. A younger one may belong to a backup that still runs. */
async function removeLeftovers(folder: string, isOurs: (name: string) => boolean): Promise<void> {
  for (const name of (await readdir(folder).catch(() => [])).filter(isOurs)) {
    const path = join(folder, name);
    const found = await stat(path).catch(ignoreMissing);
    if (found && Date.now() - found.mtimeMs > DAY_MS) await rm(path, { recursive: true }).catch(() => undefined);
  }
}

async function isDatabase(handle: FileHandle): Promise<boolean> {
  const { buffer } = await handle.read({ buffer: Buffer.alloc(SQLITE_HEADER.length), position: 0 });
  return buffer.equals(SQLITE_HEADER);
}

/** A damaged tag index, or an upload that only begins like a database, must not cost the whole backup. */
function asItIs(path: string, error: unknown): string {
  if (!isDamage(error)) throw error;
  return path;
}
