import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { codeOf, messageOf, UserError } from '../common/errors.js';
import { assertSafeName, quoted } from './entry-name.js';

const OPTIONS = { autoClose: false, validateEntrySizes: true };
const UNIX_TYPE = { mask: 0o170000, plain: [0, 0o100000, 0o040000] };

export interface ZipLimits {
  /** Of all files together, unpacked. */
  maxBytes: number;
  maxEntries: number;
}

/** A plain file. Reading it fails unless it has the size and the checksum that the archive lists. */
export interface ZipEntry {
  /** Relative, with `/` between its parts, so that `join(folder, name)` stays in `folder`. */
  name: string;
  size: number;
  read(): Promise<Buffer>;
  /** Streams it to a file that does not exist yet, making the folders above. */
  saveAs(path: string): Promise<void>;
}

/** Calls `use` once the whole listing has passed the checks. `source` is a path or the archive's bytes. */
export async function readZip<T>(
  source: string | Buffer,
  limits: ZipLimits,
  use: (entries: ZipEntry[]) => Promise<T>,
): Promise<T> {
  const opening =
    typeof source === 'string' ? yauzl.openPromise(source, OPTIONS) : yauzl.fromBufferPromise(source, OPTIONS);
  const zip = await opening.catch(refuse);
  try {
    return await use(await list(zip, limits).catch(refuse));
  } finally {
    zip.close();
  }
}

async function list(zip: yauzl.ZipFile, { maxBytes, maxEntries }: ZipLimits): Promise<ZipEntry[]> {
  if (zip.entryCount > maxEntries) {
    throw new UserError('too_large', `The archive has ${zip.entryCount} entries. The limit is ${maxEntries}.`);
  }
  const entries = new Map<string, ZipEntry>();
  let bytes = 0;
  for await (const entry of zip.eachEntry()) {
    const { fileName: name, uncompressedSize: size } = entry;
    if (!UNIX_TYPE.plain.includes((entry.externalFileAttributes >>> 16) & UNIX_TYPE.mask)) {
      throw new UserError('invalid_request', `${quoted(name)} in the archive is a link. Pack the file itself.`);
    }
    if (name.endsWith('/')) continue;
    assertSafeName(name);
    if (entries.has(name)) throw new UserError('invalid_request', `The archive holds ${quoted(name)} twice.`);
    if (entry.isEncrypted()) throw new UserError('invalid_request', 'The archive has a password. Pack it without.');
    bytes += size;
    if (bytes > maxBytes) {
      throw new UserError('too_large', `The archive unpacks to more than ${megabytes(maxBytes)}, which is the limit.`);
    }
    entries.set(name, {
      name,
      size,
      read: () => buffer(contentOf(zip, entry)),
      async saveAs(path): Promise<void> {
        await mkdir(dirname(path), { recursive: true });
        await pipeline(contentOf(zip, entry), createWriteStream(path, { flags: 'wx' }));
      },
    });
  }
  return [...entries.values()];
}

/** yauzl stops at the first byte past the listed size, but leaves the checksum to its caller. */
async function* contentOf(zip: yauzl.ZipFile, entry: yauzl.Entry): AsyncGenerator<Buffer> {
  let checksum = 0;
  try {
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error(`${quoted(entry.fileName)} fails its checksum`);
  } catch (error) {
    refuse(error);
  }
}

function refuse(error: unknown): never {
  if (error instanceof UserError) throw error;
  if (codeOf(error) === 'ENOENT') throw new UserError('not_found', 'There is no such archive. Check the path.');
  const reason = messageOf(error)
    .replace(/\p{Cc}/gu, ' ')
    .split('. ')[0]
    ?.slice(0, 200);
  throw new UserError('invalid_request', `That is no zip archive, or a damaged one (${reason}). Get a fresh copy.`, {
    cause: error,
  });
}

export function megabytes(bytes: number): string {
  return `${Number((bytes / 2 ** 20).toFixed(1))} MB`;
}
