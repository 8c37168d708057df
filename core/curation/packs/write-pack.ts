import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { UserError } from '../../base/common/errors.js';
import type { Database } from '../../base/db/database.js';
import { megabytes } from '../../base/zip/read-zip.js';
import { zipStream } from '../../base/zip/write-zip.js';
import { KINDS } from '../../library/entries/kinds.js';
import { nameOfFile } from '../../library/entries/layout.js';
import type { Library } from '../../library/entries/library.js';
import { lookupKey } from '../../library/entries/shelf.js';
import type { ImageStore } from '../../rendering/gallery/image-store.js';
import { extensionOf } from '../../rendering/gallery/media-types.js';
import { CoverStore } from '../covers/cover-store.js';
import { firstFree, stemOf } from '../editing/names.js';
import type { Closure } from './closure.js';
import { portable, supportFilesIn } from './incoming.js';
import { MANIFEST_FILE, type Manifest, PACK_FORMAT, PACK_LIMITS } from './manifest.js';

/** Room for the archive's own records of a file, so that whatever is exported can also be uploaded. */
const OVERHEAD_BYTES = 512;

export interface ExportOptions {
  db: Database;
  images: ImageStore;
  library: Library;
}

export function writePack(closure: Closure, withCovers: boolean, options: ExportOptions): Promise<Buffer> {
  return buffer(zipStream(limited(filesOf(closure, withCovers, options))));
}

type PackFile = { name: string; content: Buffer };

async function* filesOf(
  closure: Closure,
  withCovers: boolean,
  { db, images, library }: ExportOptions,
): AsyncGenerator<PackFile> {
  const covers: Manifest['covers'] = [];
  const stems = new Set<string>();
  for (const entry of closure.entries) {
    const { kind, id, slug } = entry;
    const stem = firstFree(`${KINDS[kind].folder}/${stemOf(kind, slug)}`, (other) => stems.has(lookupKey(other)));
    stems.add(lookupKey(stem));
    yield jsonFile(`${stem}.json`, portable(entry));
    const row = withCovers && (await new CoverStore(db).find(entry));
    const content = row && (await images.read(row.file));
    if (!row || !content) continue;
    const name = `covers/${stem}.${extensionOf(row.file)}`;
    covers.push({ kind, id, file: name, adult: row.adult === 1 });
    yield { name, content };
  }
  for (const { kind, path } of await supportFilesIn(library.folder)) {
    const wanted = kind === 'wildcard' ? closure.wildcards : closure.workflows;
    if (wanted.has(lookupKey(nameOfFile(path))))
      yield { name: path, content: await readFile(join(library.folder, path)) };
  }
  yield jsonFile(MANIFEST_FILE, {
    troupe_pack: PACK_FORMAT,
    entries: [...closure.entries].map(({ kind, id }) => ({ kind, id })),
    covers,
    loras: [...closure.loras].sort(),
    missing: [...closure.missing].sort(),
  } satisfies Manifest);
}

async function* limited(files: AsyncIterable<PackFile>): AsyncGenerator<PackFile> {
  const { maxBytes, maxEntries } = PACK_LIMITS;
  let [count, bytes] = [0, 0];
  for await (const file of files) {
    bytes += file.content.length + OVERHEAD_BYTES;
    if (++count > maxEntries || bytes > maxBytes) {
      const limit = `A pack holds at most ${megabytes(maxBytes)} in ${maxEntries} files.`;
      throw new UserError('too_large', `${limit} Choose fewer entries, or leave out the covers.`);
    }
    yield file;
  }
}

function jsonFile(name: string, data: unknown): PackFile {
  return { name, content: Buffer.from(`${JSON.stringify(data, null, 2)}\n`) };
}
