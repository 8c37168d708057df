import { statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { posix, sep } from 'node:path';
import { codeOf, messageOf } from '../../base/common/errors.js';
import { type FolderItem, filesUnder } from '../../base/common/files.js';
import { paced } from '../../base/common/pace.js';
import { type FileKind, hasExtensionOf, isClutter, kindOfFolder } from './layout.js';
import type { Problem } from './problem.js';

/** Tells two versions of a file apart. The change time catches copies that keep the modification time. */
export interface Stamp {
  mtimeMs: number;
  ctimeMs: number;
  size: number;
}

export interface FoundFile extends Stamp {
  path: string;
  kind: FileKind;
}

export interface Scan {
  files: FoundFile[];
  problems: Problem[];
}

export function isSameStamp(a: Stamp, b: Stamp): boolean {
  return a.mtimeMs === b.mtimeMs && a.ctimeMs === b.ctimeMs && a.size === b.size;
}

/** Names the error by its code, because the system's message would give away where the library lies. */
export function unreadable(file: string, error: unknown): Problem {
  const cause = `This cannot be read (${codeOf(error) ?? messageOf(error)}). Check its permissions, and that no other program has it locked.`;
  return { file, cause, type: 'broken' };
}

/** Finds the library's files without opening any. */
export async function scanFolder(folder: string): Promise<Scan> {
  const scan: Scan = { files: [], problems: [] };

  async function walk(top: string, kind: FileKind): Promise<void> {
    const onError = (error: unknown, name: string): void => {
      if (codeOf(error) !== 'ENOENT') scan.problems.push(unreadable(posix.join(top, name), error));
    };
    const skip = ({ entry }: FolderItem): boolean => isClutter(entry.name);
    const wanted: FolderItem[] = [];
    for await (const file of filesUnder(folder + sep + top, { followLinks: true, skip, onError })) {
      if (hasExtensionOf(kind, file.name)) wanted.push(file);
    }
    await paced(wanted, ({ name, path }) => {
      try {
        const { mtimeMs, ctimeMs, size } = statSync(path);
        scan.files.push({ path: `${top}/${name}`, kind, mtimeMs, ctimeMs, size });
      } catch (error) {
        onError(error, name);
      }
    });
  }

  const names = await readdir(folder).catch((error: unknown) => {
    scan.problems.push(unusableFolder(error));
    return [];
  });
  for (const name of names) {
    const kind = kindOfFolder(name);
    if (kind) await walk(name, kind);
  }
  return scan;
}

/** Looks at these paths alone. Undefined when one of them may stand for more than itself, as a folder does. */
export async function findFiles(
  folder: string,
  paths: Iterable<string>,
  isKnown: (path: string) => boolean,
): Promise<FoundFile[] | undefined> {
  const files: FoundFile[] = [];
  let needsScan = false;
  await paced(paths, (path) => {
    const kind = kindOfFolder(path.split('/', 1)[0] ?? '');
    try {
      const stats = statSync(folder + sep + path, { throwIfNoEntry: false });
      if (kind && stats?.isFile() && hasExtensionOf(kind, path)) {
        files.push({ path, kind, mtimeMs: stats.mtimeMs, ctimeMs: stats.ctimeMs, size: stats.size });
      } else if (stats || !isKnown(path)) needsScan = true;
    } catch {
      // The scan names the problem.
      needsScan = true;
    }
  });
  return needsScan ? undefined : files;
}

function unusableFolder(error: unknown): Problem {
  if (!['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) return unreadable('.', error);
  const cause = 'The library folder does not exist. Create it, or point TROUPE_LIBRARY at the right one.';
  return { file: '.', cause, type: 'broken' };
}
