import { readFile, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Actor } from '../../base/access/actor.js';
import { writeAtomically } from '../../base/common/atomic-write.js';
import { UserError } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import type { ItemOutcome } from '../../base/tasks/task.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Library } from '../../library/entries/library.js';
import type { FoundFile } from '../../library/entries/scan.js';
import { lookupKey } from '../../library/entries/shelf.js';
import type { CoverMaker } from '../covers/cover-maker.js';
import { CoverStore } from '../covers/cover-store.js';
import { readIfThere } from '../editing/disk.js';
import type { Editor, Write } from '../editing/editor.js';
import { type ImageImportOptions, importImage } from './import-image.js';
import { type Incoming, portable, supportFilesIn } from './incoming.js';

/** Each write looks over the whole library, so entries go in together. */
const BATCH_SIZE = 250;
const SAME = { skipped: 'The library has it already.' };
const DIFFERENT = { skipped: 'The library has its own, which differs. Import with overwrite to replace it.' };
const IN_PLACE = { skipped: 'This folder is the library itself, and an import changes nothing in it.' };

export interface ImportOptions extends ImageImportOptions {
  library: Library;
  editor: Editor;
  coverMaker: CoverMaker;
}

interface Import extends ImportOptions {
  actor: Actor;
  overwrite: boolean;
}

type Step = () => Promise<ItemOutcome>;
export type Steps = Map<string, Step>;

/** One step for each thing that comes in, by the name that the report gives it. Each is safe to run twice. */
export async function importSteps(incoming: Incoming, options: Import): Promise<Steps> {
  const { library, actor } = options;
  await library.rescan();
  const [from, to] = await Promise.all(
    [incoming.folder, library.folder].map((path) => realpath(path).catch(() => path)),
  );
  const writing = (step: Step): Step => (from === to ? async (): Promise<ItemOutcome> => IN_PLACE : step);
  const ownFiles = new Map((await supportFilesIn(library.folder)).map(({ path }) => [lookupKey(path), path]));
  const steps: Steps = new Map();
  for (const { file, error } of incoming.refused) steps.set(file, () => Promise.reject(error));
  for (const file of incoming.files) {
    const own = ownFiles.get(lookupKey(file.path));
    steps.set(
      file.path,
      writing(() => importFile(incoming.folder, file, own, options)),
    );
  }
  for (let at = 0; at < incoming.entries.length; at += BATCH_SIZE) {
    const batch = incoming.entries.slice(at, at + BATCH_SIZE);
    const importEntry = entryImporter(batch, options);
    for (const entry of batch)
      steps.set(
        entry.file,
        writing(() => importEntry(entry)),
      );
  }
  for (const cover of incoming.covers) steps.set(cover.label, () => importCover(cover, options));
  for (const image of incoming.images) steps.set(image.label, () => importImage(actor, image, options));
  return steps;
}

/** When the batch is refused its entries go in one by one, so that only the faulty one fails. */
function entryImporter(batch: Entry[], options: Import): (entry: Entry) => Promise<ItemOutcome> {
  async function write(entries: Entry[]): Promise<Map<Entry, ItemOutcome>> {
    const decisions = entries.map((entry) => ({ entry, ...decide(entry, options) }));
    const writes = decisions.flatMap((decision) => decision.writes);
    if (writes.length > 0) await options.editor.batch(options.actor, writes);
    return new Map(decisions.map(({ entry, outcome }) => [entry, outcome]));
  }
  let together: Promise<Map<Entry, ItemOutcome> | undefined> | undefined;
  return async (entry) => {
    together ??= write(batch).catch(() => undefined);
    return ((await together) ?? (await write([entry]))).get(entry) ?? SAME;
  };
}

function decide(entry: Entry, { library, overwrite }: Import): { writes: Write[]; outcome: ItemOutcome } {
  const { kind } = entry;
  const data = portable(entry);
  const own = counterpartOf(entry, library);
  const create: Write = { op: 'create', kind, data };
  if (!own) return { writes: [create], outcome: { result: 'added' } };
  if (isDeepStrictEqual(portable(own), data)) return { writes: [], outcome: SAME };
  if (!overwrite) return { writes: [], outcome: DIFFERENT };
  return { writes: [{ op: 'remove', kind, slug: own.id }, create], outcome: { result: 'replaced' } };
}

function counterpartOf({ kind, id }: Entry, library: Library): Entry | undefined {
  const found = library.current().find(kind, id);
  return found && lookupKey(found.id) === lookupKey(id) ? found : undefined;
}

async function importFile(
  folder: string,
  { path }: FoundFile,
  scanned: string | undefined,
  options: Import,
): Promise<ItemOutcome> {
  const { library, overwrite } = options;
  const bytes = await readFile(join(folder, path));
  const target = scanned ?? path.replace(/^[^/]+/, (top) => top.toLowerCase());
  // The scan misses a file that was saved since, or that a link gives a second path.
  const before = readIfThere(join(library.folder, target));
  if (before) {
    if (before.equals(bytes)) return SAME;
    if (!overwrite) return DIFFERENT;
    await writeAtomically(join(library.folder, '.backups', `import-${newId()}`, target), before);
  }
  await writeAtomically(join(library.folder, target), bytes);
  await library.reload([target]);
  return { result: before ? 'replaced' : 'added' };
}

async function importCover(
  { entry, isAdult, read }: Incoming['covers'][number],
  options: Import,
): Promise<ItemOutcome> {
  const { db, library, coverMaker, rules, actor, overwrite } = options;
  const own = counterpartOf(entry, library);
  if (!own) throw new UserError('not_found', 'Its entry was not imported. Mend that, and import again.');
  const hasCover = await new CoverStore(db).find(own);
  if (hasCover && !overwrite) return { skipped: 'The entry has a cover already.' };
  const origin = { isAdult: isAdult || !rules.permitsEntry(entry, { adultAllowed: false }) };
  await coverMaker.setFromBytes(actor, own, (await read()).bytes, origin);
  return { result: hasCover ? 'replaced' : 'added' };
}
