import { readFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { writeAtomically } from '../../base/common/atomic-write.js';
import { UserError } from '../../base/common/errors.js';
import { megabytes, readZip, type ZipEntry } from '../../base/zip/read-zip.js';
import { isClutter, kindOfFolder } from '../../library/entries/layout.js';
import { lookupKey } from '../../library/entries/shelf.js';
import { pictureIn } from './folders.js';
import { type Incoming, readIncoming } from './incoming.js';
import { MANIFEST_FILE, type Manifest, PACK_LIMITS, parseManifest } from './manifest.js';

export function manifestIn(pack: Buffer): Promise<Manifest> {
  return readZip(pack, PACK_LIMITS, async (files) => parseManifest(await manifestAmong(files).read()));
}

/** Unpacks what a pack may hold into `folder`, and passes over anything else. */
export function unpack(pack: Buffer, folder: string): Promise<void> {
  return readZip(pack, PACK_LIMITS, async (files) => {
    const manifest = manifestAmong(files);
    const bytes = await manifest.read();
    parseManifest(bytes);
    // A pack that was unzipped and zipped again lies in a folder of its own.
    const prefix = manifest.name.slice(0, -MANIFEST_FILE.length);
    const seen = new Set<string>();
    for (const file of files.filter(({ name }) => name.startsWith(prefix))) {
      const path = file.name.slice(prefix.length);
      const [top = '', ...rest] = path.split('/');
      if (rest.length === 0 || rest.some(isClutter) || !(kindOfFolder(top) || lookupKey(top) === 'covers')) continue;
      if (seen.has(lookupKey(path))) {
        throw new UserError('invalid_request', `The pack holds ${JSON.stringify(path)} twice. Export it again.`);
      }
      seen.add(lookupKey(path));
      await file.saveAs(join(folder, path));
    }
    await writeAtomically(join(folder, MANIFEST_FILE), bytes);
  });
}

export async function readUnpacked(folder: string): Promise<Incoming & Pick<Manifest, 'loras'>> {
  const { covers, loras } = parseManifest(await readFile(join(folder, MANIFEST_FILE)));
  const { catalogue, ...incoming } = await readIncoming(folder);
  return {
    ...incoming,
    loras,
    covers: covers.flatMap(({ kind, id, file, adult }) => {
      const entry = catalogue.find(kind, id);
      return entry ? { ...pictureIn(folder, file, `cover of ${entry.file}`), entry, isAdult: adult } : [];
    }),
  };
}

function manifestAmong(files: ZipEntry[]): ZipEntry {
  const [manifest] = files
    .filter(({ name }) => posix.basename(name).toLowerCase() === MANIFEST_FILE && name.split('/').length <= 2)
    .sort((a, b) => a.name.length - b.name.length);
  if (!manifest) {
    throw new UserError(
      'invalid_request',
      `The archive has no ${MANIFEST_FILE}, so it is no pack. Unzip it and import the folder.`,
    );
  }
  if (manifest.size <= PACK_LIMITS.manifestBytes) return manifest;
  throw new UserError(
    'too_large',
    `The pack's ${MANIFEST_FILE} is larger than ${megabytes(PACK_LIMITS.manifestBytes)}.`,
  );
}
