import { existsSync } from 'node:fs';
import { copyFile, mkdir, rm, rmdir, stat, statfs } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { codeOf, messageOf, UserError } from '../common/errors.js';
import { renamePatiently } from '../common/patient-rename.js';
import { claimHome, DATABASE_FILE } from '../home/home.js';
import { megabytes, readZip, type ZipEntry } from '../zip/read-zip.js';
import { checkManifest, MAX_FILES } from './manifest.js';
import { ASIDE_PREFIX, type Layout, type Place, piecesOf, placesOf, STAGING, timeStamp } from './places.js';
import { assertRestorable } from './snapshot.js';

const LIMITS = { maxEntries: MAX_FILES + 1, maxBytes: 4 * 2 ** 40 };

type Move = [from: string, to: string];

export interface RestoreReport {
  createdAt: string;
  files: number;
  /** The folders that hold what was there before. */
  movedAside: string[];
}

/**
 * Unpacks and checks everything before anything is moved. The home and the library themselves stay where they are and
 * only their contents move, because either may be a mounted volume.
 */
export function restoreBackup(layout: Layout, file: string, force: boolean): Promise<RestoreReport> {
  const places = placesOf(layout);
  return readZip(file, LIMITS, async (entries) => {
    const { files, createdAt } = await checkManifest(entries);
    const hadLibrary = existsSync(layout.library);
    const home = claimHome(layout.home);
    try {
      if (!force) await assertEmpty(places);
      for (const place of places) await unpack(files, place);
      assertRestorable(join(layout.home, STAGING, DATABASE_FILE));
      const movedAside = await swap(places);
      await removeStaging(places);
      return { createdAt, files: files.length, movedAside };
    } catch (error) {
      await removeStaging(places);
      // An empty folder would keep the first start from installing the starter library.
      if (!hadLibrary) await rmdir(layout.library).catch(() => undefined);
      if (error instanceof UserError || !codeOf(error)) throw error;
      throw new UserError('unavailable', `Nothing was restored (${messageOf(error)}). Check space and permissions.`);
    } finally {
      home.release();
    }
  });
}

/** Puts one of Troupe's own copies in the place of the database. Pictures and the library stay as they are. */
export async function restoreDatabase(layout: Layout, copy: string, force: boolean): Promise<RestoreReport> {
  assertRestorable(copy);
  const home = claimHome(layout.home);
  try {
    const old = ['', '-wal', '-shm'].map((ending) => home.database + ending).filter((path) => existsSync(path));
    if (old.length > 0 && !force) {
      throw new UserError('conflict', `${home.database} exists. Add --force to move it aside.`);
    }
    const aside = unusedName(join(layout.home, ASIDE_PREFIX + timeStamp()));
    const staged = `${home.database}.partial`;
    await copyFile(copy, staged);
    await moveAllOrNone([...old.map((path): Move => [path, join(aside, basename(path))]), [staged, home.database]]);
    return { createdAt: (await stat(copy)).mtime.toISOString(), files: 1, movedAside: old.length > 0 ? [aside] : [] };
  } finally {
    home.release();
  }
}

async function assertEmpty(places: Place[]): Promise<void> {
  for (const place of places) {
    if ((await piecesOf(place.folder, place)).length === 0) continue;
    throw new UserError('conflict', `${place.folder} is not empty. Add --force to move what it holds aside.`);
  }
}

async function unpack(files: ZipEntry[], place: Place): Promise<void> {
  const staging = join(place.folder, STAGING);
  await removeStaging([place]);
  await mkdir(staging, { recursive: true });
  const own = files.filter(({ name }) => name.startsWith(`${place.name}/`));
  const needed = own.reduce((sum, { size }) => sum + size, 0);
  const { bavail, bsize } = await statfs(staging);
  if (needed > bavail * bsize) {
    throw new UserError('too_large', `The backup needs ${megabytes(needed)} free in ${place.folder}. Make room.`);
  }
  for (const { name, saveAs } of own) await saveAs(join(staging, name.slice(place.name.length)));
}

async function swap(places: Place[]): Promise<string[]> {
  const out: Move[] = [];
  const into: Move[] = [];
  const asides: string[] = [];
  for (const place of places) {
    const { folder } = place;
    const [staging, aside] = [join(folder, STAGING), unusedName(join(folder, ASIDE_PREFIX + timeStamp()))];
    const old = await piecesOf(folder, place);
    if (old.length > 0) asides.push(aside);
    for (const piece of old) out.push([join(folder, piece), join(aside, piece)]);
    for (const piece of await piecesOf(staging, place)) into.push([join(staging, piece), join(folder, piece)]);
  }
  await moveAllOrNone([...out, ...into]);
  return asides;
}

async function moveAllOrNone(moves: Move[]): Promise<void> {
  const done: Move[] = [];
  try {
    for (const [from, to] of moves) {
      await mkdir(dirname(to), { recursive: true });
      await renamePatiently(from, to);
      done.unshift([from, to]);
    }
  } catch (error) {
    for (const [from, to] of done) await renamePatiently(to, from);
    throw error;
  }
}

function unusedName(path: string): string {
  return existsSync(path) ? unusedName(`${path}+`) : path;
}

async function removeStaging(places: Place[]): Promise<void> {
  const stagings = places.map(({ folder }) => join(folder, STAGING)).filter((path) => existsSync(path));
  for (const staging of stagings) await rm(staging, { recursive: true, maxRetries: 5 });
}
