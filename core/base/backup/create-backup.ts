import { createReadStream, existsSync } from 'node:fs';
import { type FileHandle, mkdtemp, open, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeOf, messageOf, UserError } from '../common/errors.js';
import { type FolderItem, filesUnder, ignoreMissing, isFolder } from '../common/files.js';
import { DATABASE_FILE } from '../home/home.js';
import { writeZip, type ZipItem } from '../zip/write-zip.js';
import { MAIN_DATABASE, MANIFEST, MAX_FILES, manifestFor } from './manifest.js';
import { BACKUP_PREFIX, isState, type Layout, placesOf, timeStamp } from './places.js';
import { removeSecrets, snapshot } from './snapshot.js';

const SQLITE_HEADER = Buffer.from('SQLite format 3\0');
const PASSING = /(?:\.partial|\.\w+-(?:wal|shm|journal))$/;

export interface BackupReport {
  file: string;
  files: number;
  bytes: number;
}

/** Needs no lock, so Troupe may be running. A `target` that is a folder gets a file named after the time. */
export async function writeBackup(layout: Layout, target: string, force: boolean): Promise<BackupReport> {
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
  const places = placesOf(layout);
  const scratch = await mkdtemp(join(tmpdir(), 'troupe-snapshot-'));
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
    await writeZip(file, items(), 0o600);
    return { file, files: names.length, bytes: (await stat(file)).size };
  } catch (error) {
    if (error instanceof UserError || !codeOf(error)) throw error;
    throw new UserError('unavailable', `No backup was made (${messageOf(error)}). Check free space and permissions.`);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

async function isDatabase(handle: FileHandle): Promise<boolean> {
  const { buffer } = await handle.read({ buffer: Buffer.alloc(SQLITE_HEADER.length), position: 0 });
  return buffer.equals(SQLITE_HEADER);
}

/** A damaged tag index, or an upload that only begins like a database, must not cost the whole backup. */
function asItIs(path: string, error: unknown): string {
  if (!/^SQLITE_(?:NOTADB|CORRUPT)/.test(codeOf(error) ?? '')) throw error;
  return path;
}
