import { createWriteStream } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { PassThrough, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import { renamePatiently } from '../common/patient-rename.js';
import { assertSafeName } from './entry-name.js';

const ALREADY_COMPRESSED = /\.(?:png|jpe?g|webp|gif|avif|zip)$/i;
const YAZL_DONE = 3;

type YazlEntry = { state: number };

/** `name` has `/` between its parts. A stream is closed when it has been read, or the archive is abandoned. */
export interface ZipItem {
  name: string;
  content: Buffer | string | Readable;
}

export type ZipItems = Iterable<ZipItem> | AsyncIterable<ZipItem>;

/** Takes the next item only when the one before has been written, so a generator holds one file at a time. */
export function zipStream(items: ZipItems): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  const abandoned = new AbortController();
  output.once('close', () => abandoned.abort());
  zip.on('error', (error: Error) => output.destroy(error));

  async function addAll(): Promise<void> {
    const finished: YazlEntry[] = [];
    const { entries } = zip as unknown as { entries: YazlEntry[] };
    for await (const { name, content } of items) {
      const isWhole = typeof content === 'string' || Buffer.isBuffer(content);
      const entry = new PassThrough();
      const written = pipeline(isWhole ? [content] : content, entry, { signal: abandoned.signal });
      // The name may be refused before anything waits for the content.
      written.catch(() => undefined);
      assertSafeName(name);
      zip.addReadStream(entry, name, { compress: !ALREADY_COMPRESSED.test(name) });
      await written;
      // yazl walks its whole list for every file, so finished ones stay out of it until the directory is written.
      while (entries[0]?.state === YAZL_DONE) finished.push(entries.shift() as YazlEntry);
    }
    Object.assign(zip, { entries: finished.concat(entries) });
    zip.end();
  }

  addAll().catch((error: Error) => output.destroy(error));
  return output;
}

/** Writes the whole archive or nothing. */
export async function writeZip(file: string, items: ZipItems, mode?: number, signal?: AbortSignal): Promise<void> {
  const partial = `${file}.partial`;
  await mkdir(dirname(file), { recursive: true });
  const output = createWriteStream(partial, { flush: true, mode });
  const closed = new Promise<void>((resolve) => output.once('close', resolve));
  try {
    await pipeline(zipStream(items), output, { signal });
    await renamePatiently(partial, file);
  } catch (error) {
    // After an early failure the file is still being opened, and would appear once it had been removed.
    await closed;
    await rm(partial, { force: true });
    throw error;
  }
}
