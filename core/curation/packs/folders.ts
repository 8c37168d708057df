import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, UserError } from '../../base/common/errors.js';
import { isInside } from '../../base/common/files.js';
import { MEGABYTE } from '../../library/entries/limits.js';
import { PICTURE_LIMITS } from '../../rendering/uploads/limits.js';

export interface IncomingPicture {
  /** As the report names it. */
  label: string;
  read(): Promise<{ bytes: Buffer; modified: Date }>;
}

/** The path that `names` lead to, in whatever case they are written there. */
export async function descend(folder: string | undefined, ...names: string[]): Promise<string | undefined> {
  const [wanted, ...rest] = names;
  if (folder === undefined || wanted === undefined) return folder;
  const present = await readdir(folder).catch((): string[] => []);
  const name = present.includes(wanted)
    ? wanted
    : present.find((other) => other.toLowerCase() === wanted.toLowerCase());
  return name && descend(join(folder, name), ...rest);
}

/** A picture whose path came from somebody's data, and so may not lead out of `folder`, not even by a link. */
export function pictureIn(folder: string, path: string, label: string): IncomingPicture {
  const outside = (): UserError =>
    new UserError('invalid_request', `${JSON.stringify(path)} lies outside the folder of pictures. Copy it in.`);

  async function read(): ReturnType<IncomingPicture['read']> {
    if (/^(?:\/|[a-z]:)/i.test(path) || !isInside(folder, join(folder, path))) throw outside();
    const file = await realpath((await descend(folder, ...path.split('/'))) ?? join(folder, path));
    if (!isInside(await realpath(folder), file)) throw outside();
    const stats = await stat(file);
    if (!stats.isFile()) throw new UserError('invalid_request', `${JSON.stringify(path)} is not a file.`);
    if (stats.size > PICTURE_LIMITS.megabytes * MEGABYTE) {
      throw new UserError('too_large', `The picture is larger than ${PICTURE_LIMITS.megabytes} MB. Shrink it.`);
    }
    return { bytes: await readFile(file), modified: stats.mtime };
  }

  return {
    label,
    read: () =>
      read().catch((cause: unknown) => {
        if (cause instanceof UserError) throw cause;
        const problem = codeOf(cause) === 'ENOENT' ? 'is missing' : `cannot be read (${codeOf(cause)})`;
        throw new UserError('not_found', `${JSON.stringify(path)} ${problem}. Put it right, and import again.`, {
          cause,
        });
      }),
  };
}
