import { createReadStream } from 'node:fs';
import { codeOf, messageOf, UserError } from '../core/base/common/errors.js';

const MAX_MEGABYTES = 100;

/** A file named on the command line, where `kind` is like "a picture". As a stream, because a pipe has no size. */
export async function readNamedFile(file: string, kind: string): Promise<Buffer> {
  const causes: Record<string, string> = {
    ENOENT: 'there is no such file. Check the path.',
    EISDIR: `it is a folder. Name ${kind} in it.`,
    EACCES: 'permission was denied. Let this user read it.',
  };
  const limit = MAX_MEGABYTES * 2 ** 20;
  const parts: Buffer[] = await createReadStream(file, { end: limit, highWaterMark: 2 ** 20 })
    .toArray()
    .catch((cause: unknown) => {
      const reason = causes[codeOf(cause) ?? ''] ?? messageOf(cause);
      throw new UserError('invalid_request', `Cannot read ${file}: ${reason}`, { cause });
    });
  const bytes = Buffer.concat(parts);
  if (bytes.length <= limit) return bytes;
  throw new UserError('too_large', `${file} is too large. The limit for ${kind} is ${MAX_MEGABYTES} MB.`);
}
