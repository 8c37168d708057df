import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { codeOf, UserError } from '../../base/common/errors.js';
import { containerOf } from '../../comfy/inspect/containers.js';
import { RECIPE_LIMITS } from './limits.js';

const DOCUMENT = /\.recipe\.json$/i;
const PICTURE = /\.(?:webp|png|jpe?g)$/i;

const stemOf = (name: string): string => name.replace(DOCUMENT, '').replace(PICTURE, '').toLowerCase();

function unreadable(path: string): (cause: unknown) => never {
  return (cause) => {
    const message = `${path} cannot be read (${codeOf(cause)}). Check the path and its permissions.`;
    throw new UserError('not_found', message, { cause });
  };
}

export async function assertFolder(folder: string): Promise<void> {
  if ((await stat(folder).catch(unreadable(folder))).isDirectory()) return;
  throw new UserError('invalid_request', `${folder} is not a folder. Give it as a file.`);
}

/** The pictures and `.recipe.json` files. A subfolder that cannot be read is listed too, so that it fails alone. */
export async function filesIn(root: string, recursive: boolean, signal: AbortSignal): Promise<string[]> {
  const files: string[] = [];
  const seen = new Set<string>();
  const folders = [root];
  for (const folder of folders) {
    signal.throwIfAborted();
    const real = await realpath(folder).catch(() => folder);
    if (seen.has(real)) continue;
    seen.add(real);
    const entries = await readdir(folder, { withFileTypes: true }).catch(() => void files.push(folder));
    for (const entry of entries?.sort((a, b) => (a.name < b.name ? -1 : 1)) ?? []) {
      // Such as `.git`, and the `._` files that macOS leaves beside pictures.
      if (entry.name.startsWith('.')) continue;
      const path = join(folder, entry.name);
      const target = entry.isSymbolicLink() ? await stat(path).catch(() => entry) : entry;
      if (target.isDirectory()) folders.push(...(recursive ? [path] : []));
      else if (DOCUMENT.test(entry.name) || PICTURE.test(entry.name)) files.push(path);
    }
    if (files.length > RECIPE_LIMITS.items || folders.length > RECIPE_LIMITS.folders) {
      throw new UserError(
        'too_large',
        `${root} has over ${RECIPE_LIMITS.items} pictures or folders. Import it in parts.`,
      );
    }
  }
  return files;
}

/** A picture beside its `.recipe.json` is imported with that, and not by itself. */
export function withoutCompanions(items: string[], nameOf = (item: string): string => item): string[] {
  const described = new Set(
    items
      .map(nameOf)
      .filter((name) => DOCUMENT.test(name))
      .map(stemOf),
  );
  return items.filter((item) => !(PICTURE.test(nameOf(item)) && described.has(stemOf(nameOf(item)))));
}

export function isPictureOf(document: string, name: string): boolean {
  return DOCUMENT.test(document) && PICTURE.test(name) && stemOf(name) === stemOf(document);
}

export async function readBounded(path: string): Promise<Buffer> {
  const stats = await stat(path).catch(unreadable(path));
  if (stats.isDirectory()) await readdir(path).catch(unreadable(path));
  if (!stats.isFile()) throw new UserError('invalid_request', `${path} is not a file.`);
  if (stats.size > RECIPE_LIMITS.pictureBytes) {
    throw new UserError('too_large', `${path} is over the limit of ${RECIPE_LIMITS.pictureBytes / 2 ** 20} MB.`);
  }
  return readFile(path).catch(unreadable(path));
}

/** The document's own `file_path` is never followed: it is of another machine, and could name any file on this one. */
export async function pictureBeside(path: string): Promise<Buffer | undefined> {
  if (!DOCUMENT.test(path)) return undefined;
  const read = (file: string): Promise<Buffer | undefined> =>
    readBounded(file).then(
      (bytes) => (containerOf(bytes) ? bytes : undefined),
      () => undefined,
    );
  const usual = await read(path.replace(DOCUMENT, '.webp'));
  if (usual) return usual;
  const names = await readdir(dirname(path)).catch(() => []);
  const other = names.find((name) => isPictureOf(basename(path), name));
  return other ? read(join(dirname(path), other)) : undefined;
}
