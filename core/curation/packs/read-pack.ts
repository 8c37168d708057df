import { readFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { writeAtomically } from '../../base/common/atomic-write.js';
import { UserError } from '../../base/common/errors.js';
import { fold } from '../../base/common/text.js';
import { megabytes, readZip, type ZipEntry } from '../../base/zip/read-zip.js';
import { containerOf } from '../../comfy/inspect/containers.js';
import { isClutter, kindOfFolder } from '../../library/entries/layout.js';
import { LIBRARY_LIMITS } from '../../library/entries/limits.js';
import { BrokenFile } from '../../library/entries/problem.js';
import { entryOfCard, readCard } from '../../library/entries/read-card.js';
import { lookupKey } from '../../library/entries/shelf.js';
import { pictureIn } from './folders.js';
import { type Incoming, readIncoming } from './incoming.js';
import { MANIFEST_FILE, type Manifest, PACK_FORMAT, PACK_LIMITS, parseManifest } from './manifest.js';
import { readStyles, STYLES_FILE } from './styles-file.js';

export function manifestIn(pack: Buffer): Promise<Manifest> {
  return readZip(pack, PACK_LIMITS, async (files) => parseManifest(await manifestAmong(files).read()));
}

/** Unpacks what a pack may hold into `folder`, and passes over anything else. A card or a `styles.csv` is a pack of one file. */
export function unpack(pack: Buffer, folder: string): Promise<void> {
  if (pack.toString('latin1', 0, 2) !== 'PK') return stageFile(pack, folder);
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

async function stageFile(bytes: Buffer, folder: string): Promise<void> {
  if (bytes.length > LIBRARY_LIMITS.cardPictureBytes)
    throw new UserError('too_large', 'That is no zip, and too large for a card or a list of styles.');
  const character = characterIn(bytes);
  if (!character) readStyles(bytes);
  await writeAtomically(join(folder, character ? 'characters/card.json' : STYLES_FILE), character ?? bytes);
  await writeAtomically(
    join(folder, MANIFEST_FILE),
    JSON.stringify({ troupe_pack: PACK_FORMAT, entries: [], covers: [], loras: [] }),
  );
}

/** The entry that a card comes to, as JSON. */
function characterIn(bytes: Buffer): string | undefined {
  try {
    const card = (containerOf(bytes) || bytes.subarray(0, 16).includes('{')) && readCard(bytes);
    return card
      ? JSON.stringify({ character_id: fold(card.name).replaceAll(' ', '_'), ...entryOfCard(card) })
      : undefined;
  } catch (error) {
    throw error instanceof BrokenFile
      ? new UserError('invalid_request', `That card cannot be read. ${error.message}`)
      : error;
  }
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
