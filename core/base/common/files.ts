import { type Dirent, statSync } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import { codeOf } from './errors.js';

export interface FolderItem {
  /** The path below the folder where the walk began, with `/` between its parts. */
  name: string;
  path: string;
  entry: Dirent;
  /** The names of everything in the same folder. */
  siblings: readonly string[];
}

export interface WalkOptions {
  /** Without it, a link is listed like a file, wherever it leads. */
  followLinks?: boolean;
  /** Leaves out a file, or a folder with all that it holds. */
  skip?(item: FolderItem): boolean;
  /** Told of what cannot be read, after which the walk goes on. Without it, only what is missing is passed over. */
  onError?(error: unknown, name: string): void;
}

/** Lists the files under `root`, in the order of their names. */
export function filesUnder(root: string, options: WalkOptions = {}): AsyncGenerator<FolderItem> {
  const { followLinks, skip, onError = ignoreMissing } = options;

  async function* walk(folder: string, ancestors: string[]): AsyncGenerator<FolderItem> {
    const fail = (error: unknown): undefined => void onError(error, folder);
    const real = await realpath(join(root, folder)).catch(fail);
    // A link back to a folder above would never end.
    if (!real || ancestors.includes(real)) return;
    const entries = (await readdir(real, { withFileTypes: true }).catch(fail)) ?? [];
    const siblings = entries.map(({ name }) => name);
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const name = folder ? `${folder}/${entry.name}` : entry.name;
      const item = { name, path: join(root, name), entry, siblings };
      if (skip?.(item)) continue;
      const isFollowed = followLinks && entry.isSymbolicLink();
      const target = isFollowed ? await stat(item.path).catch((error: unknown) => void onError(error, name)) : entry;
      if (target?.isDirectory()) yield* walk(name, [...ancestors, real]);
      else if (target?.isFile() || target?.isSymbolicLink()) yield item;
    }
  }

  return walk('', []);
}

/** For a `catch`: a file that is not there gives undefined, and any other failure stays one. */
export function ignoreMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error;
  return undefined;
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}
