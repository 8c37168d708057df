import { readdir } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { UserError } from '../common/errors.js';
import { ignoreMissing } from '../common/files.js';
import { COPIES_FOLDER, PROCESS_FILES } from '../home/home.js';

export const ASIDE_PREFIX = 'before-restore-';
export const STAGING = '.restoring';
export const BACKUP_PREFIX = 'troupe-backup-';
const NOT_STATE = new RegExp(
  `^(?:\\.env(?:\\..*)?|\\.git|lost\\+found|\\${STAGING}|${ASIDE_PREFIX}\\d.*|${BACKUP_PREFIX}.*\\.zip)$`,
  'i',
);

/** Where an instance keeps its state. The paths are absolute. */
export interface Layout {
  home: string;
  library: string;
  /** Left alone even when they lie in the home or the library. */
  modelFolders: string[];
}

/** One of the two folders of a backup. */
export interface Place {
  name: 'home' | 'library';
  folder: string;
  /** Paths that may lie in the folder without being part of it. */
  fences: string[];
}

export function placesOf({ home, library, modelFolders }: Layout): Place[] {
  if (home === library) {
    throw new UserError('invalid_settings', 'TROUPE_LIBRARY is the home itself. Give the library a folder of its own.');
  }
  const notOfHome = ['library', COPIES_FOLDER, ...PROCESS_FILES].map((name) => join(home, name));
  return [
    { name: 'home', folder: home, fences: [library, ...notOfHome, ...modelFolders] },
    { name: 'library', folder: library, fences: [home, ...modelFolders] },
  ];
}

/** Whether a backup holds this file or folder, and a restore replaces it. */
export function isState(name: string): boolean {
  return !NOT_STATE.test(name);
}

/** The largest pieces of `source` that can be moved into or out of a place, relative to it, without crossing a fence. */
export async function piecesOf(source: string, { folder, fences }: Omit<Place, 'name'>, under = ''): Promise<string[]> {
  const pieces: string[] = [];
  const names = (await readdir(join(source, under)).catch(ignoreMissing)) ?? [];
  for (const name of names.filter(isState).sort()) {
    const piece = join(under, name);
    const path = join(folder, piece);
    if (fences.includes(path)) continue;
    const holdsFence = fences.some((fence) => fence.startsWith(path + sep));
    pieces.push(...(holdsFence ? await piecesOf(source, { folder, fences }, piece) : [piece]));
  }
  return pieces;
}

/** In UTC, and fit for a file name. */
export function timeStamp(): string {
  return new Date().toISOString().slice(0, 19).replace(/[T:]/g, '-');
}
