import { readFile } from 'node:fs/promises';
import { UserError } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import { textOf } from '../../base/common/loose.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import { KIND_NAMES, KINDS, type Kind } from '../../library/entries/kinds.js';
import { openLibrary } from '../../library/entries/library.js';
import { describeProblem } from '../../library/entries/problem.js';
import { type FoundFile, scanFolder } from '../../library/entries/scan.js';
import { withKey } from '../editing/changeset.js';
import type { Data } from '../editing/stored.js';
import type { IncomingPicture } from './folders.js';
import { descend } from './folders.js';
import { readStyles, STYLES_FILE } from './styles-file.js';

const ignore = (): void => undefined;
/** Problems are reported as items instead. */
const SILENT: Log = { debug: ignore, info: ignore, warn: ignore, error: ignore };

/** What a GAZE folder or a pack has to offer. */
export interface Incoming {
  /** Where the entries, wildcards and workflows lie. */
  folder: string;
  entries: Entry[];
  /** Wildcards and workflows. */
  files: FoundFile[];
  refused: { file: string; error: UserError }[];
  covers: (IncomingPicture & { entry: Entry; isAdult: boolean })[];
  images: (IncomingPicture & { entry: Entry | undefined })[];
}

/** Reads a folder that is laid out like a library, and writes nothing to it. */
export async function readIncoming(folder: string): Promise<Incoming & { catalogue: Catalogue }> {
  const library = await openLibrary({ folder, db: ':memory:', log: SILENT });
  await library.close();
  const catalogue = library.current();
  const problems = catalogue.problems.filter(({ type }) => type === 'broken' || type === 'duplicate');
  const broken = new Set(problems.map(({ file }) => file));
  const stylesFile = await descend(folder, STYLES_FILE);
  const styles = stylesFile
    ? readStyles(await readFile(stylesFile)).filter(({ id }) => !catalogue.find('style', id))
    : [];
  return {
    catalogue,
    folder,
    entries: [...KIND_NAMES.flatMap((kind) => catalogue.list(kind)), ...styles],
    files: (await supportFilesIn(folder)).filter(({ path }) => !broken.has(path)),
    refused: problems.map((problem) => ({
      file: problem.file,
      error: new UserError('invalid_request', describeProblem(problem)),
    })),
    covers: [],
    images: [],
  };
}

export async function supportFilesIn(folder: string): Promise<FoundFile[]> {
  return (await scanFolder(folder)).files.filter(({ kind }) => kind === 'wildcard' || kind === 'workflow');
}

/** An id that only the file's name gave is written down, since the file may get another name. */
export function portable({ kind, id, data }: Entry): Data {
  const { idKey } = KINDS[kind];
  return textOf(data[idKey]) ? data : withKey(data, idKey, id);
}

/** By its singular, its plural or its folder. */
export function kindCalled(name: string): Kind | undefined {
  const word = name.toLowerCase();
  return KIND_NAMES.find((kind) => [kind, KINDS[kind].plural, KINDS[kind].folder].includes(word));
}
