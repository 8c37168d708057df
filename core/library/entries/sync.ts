import { isDeepStrictEqual } from 'node:util';
import type { Log } from '../../base/common/log.js';
import { paced } from '../../base/common/pace.js';
import type { Database } from '../../base/db/database.js';
import type { CatalogueContents } from './catalogue.js';
import { loadIndex, updateIndex } from './file-index.js';
import { nameOfFile } from './layout.js';
import { contentOf, type LoadedFile, loadFile, restoreFile } from './load-file.js';
import type { Problem } from './problem.js';
import { type FoundFile, findFiles, isSameStamp, scanFolder } from './scan.js';
import { lookupKey } from './shelf.js';
import { wildcardsOfFile } from './wildcard-file.js';

const OUTCOMES = ['entry', 'choices', 'workflow', 'problem'] as const;

export interface SyncRequest {
  /** Files to read whatever their stamp says: a coarse clock gives two quick saves the same one. */
  touched?: ReadonlySet<string>;
  /** Spares the walk through the folders when the touched paths are all `known` files, or all `files`, new or not. */
  onlyTouched?: 'known' | 'files';
  /** A file that broke less than this long ago is taken to be half-written, and stays as it was. */
  graceMs?: number;
}

export interface SyncOutcome {
  /** Absent when nothing changed. */
  contents?: CatalogueContents;
  /** Files that may still be half saved, and are to be read again. */
  unsettled: string[];
}

/** Brings memory and the index up to date with the files. Calls must not overlap. */
export type Sync = (request: SyncRequest) => Promise<SyncOutcome>;

export async function openSync(folder: string, db: Database, log: Log): Promise<Sync> {
  // What the last run of Troupe knew. The first sync uses it up.
  const indexed = await loadIndex(db);
  const files = new Map<string, LoadedFile>();
  let scanProblems: Problem[] = [];

  function recall(found: FoundFile): LoadedFile | undefined {
    const known = files.get(found.path);
    if (known) return !known.retry && isSameStamp(known.found, found) ? known : undefined;
    const row = indexed.get(found.path);
    return row && isSameStamp(row, found) ? restoreFile(found, row.content) : undefined;
  }

  async function store(read: LoadedFile[], gone: string[]): Promise<void> {
    const saved = read.filter(({ problem }) => !problem).map((file) => ({ ...file.found, content: contentOf(file) }));
    const broken = read.filter(({ problem }) => problem).map(({ found }) => found.path);
    await updateIndex(db, saved, [...gone, ...broken]).catch((error: unknown) =>
      log.warn({ err: error }, 'The library index could not be saved, so the next start reads the files again.'),
    );
  }

  return async ({ touched, onlyTouched, graceMs = 0 }) => {
    const isKnown = (path: string): boolean => files.has(path);
    const isNarrow = touched && (onlyTouched === 'files' || (onlyTouched === 'known' && [...touched].every(isKnown)));
    const few = isNarrow ? await findFiles(folder, touched, isKnown) : undefined;
    const scan = few ? { files: few, problems: scanProblems } : await scanFolder(folder);
    const next = new Map<string, LoadedFile>();
    const read: LoadedFile[] = [];
    const unsettled: string[] = [];
    let changed = !isDeepStrictEqual(scan.problems, scanProblems);

    function reread(found: FoundFile, known: LoadedFile | undefined): LoadedFile | undefined {
      const fresh = loadFile(folder, found);
      if (!fresh) return undefined;
      if (fresh.problem && Math.abs(Date.now() - found.mtimeMs) < graceMs) {
        unsettled.push(found.path);
        return known;
      }
      read.push(fresh);
      // Saving a file as it was must not empty the caches that others key by entry.
      return known && hasSameOutcome(known, fresh) ? { ...known, found } : fresh;
    }

    await paced(scan.files, (found) => {
      const known = files.get(found.path);
      const file = (touched?.has(found.path) ? undefined : recall(found)) ?? reread(found, known);
      if (!file) return;
      next.set(found.path, file);
      changed ||= OUTCOMES.some((outcome) => file[outcome] !== known?.[outcome]);
    });
    const expected = few && touched ? [...touched] : [...files.keys(), ...indexed.keys()];
    const gone = expected.filter((path) => !next.has(path));
    for (const path of gone) files.delete(path);
    for (const [path, file] of next) files.set(path, file);
    scanProblems = scan.problems;
    indexed.clear();
    await store(read, gone);
    return { contents: changed || gone.length > 0 ? gather([...files.values()], scanProblems) : undefined, unsettled };
  };
}

function hasSameOutcome(a: LoadedFile, b: LoadedFile): boolean {
  return a.retry === b.retry && isDeepStrictEqual(a.problem, b.problem) && contentOf(a) === contentOf(b);
}

function gather(files: LoadedFile[], scanProblems: Problem[]): CatalogueContents {
  const problems = [...scanProblems, ...files.map(({ problem }) => problem).filter((problem) => problem !== undefined)];
  const wildcards = byName(
    files,
    ({ found, choices }) => (choices ? wildcardsOfFile(found.path, choices) : []),
    problems,
  );
  const workflows = byName(
    files,
    ({ found, workflow }) => (workflow ? [[nameOfFile(found.path), workflow]] : []),
    problems,
  );
  return {
    entries: files.map(({ entry }) => entry).filter((entry) => entry !== undefined),
    wildcards: wildcards.contents,
    wildcardFiles: wildcards.files,
    workflows: workflows.contents,
    problems: problems.sort((a, b) => (a.file < b.file ? -1 : 1)),
  };
}

/** Adds a problem for each name that an earlier file has taken, case aside. */
function byName<Content>(
  files: LoadedFile[],
  contentsOf: (file: LoadedFile) => [name: string, content: Content][],
  problems: Problem[],
): { contents: Record<string, Content>; files: Record<string, string> } {
  const taken = new Map<string, { name: string; path: string; content: Content }>();
  // A text file comes first, so that a YAML file beside it cannot take its name away.
  const rankOf = ({ found: { path } }: LoadedFile): string => `${Number(!/\.txt$/i.test(path))}${path}`;
  for (const file of files.filter(({ entry }) => !entry).sort((a, b) => (rankOf(a) < rankOf(b) ? -1 : 1))) {
    const { kind, path } = file.found;
    for (const [name, content] of contentsOf(file)) {
      const owner = taken.get(lookupKey(name))?.path;
      const cause = `The ${kind} "${name}" is already in ${owner}, so this one is left out. Rename or delete it.`;
      if (owner) problems.push({ file: path, cause, type: 'duplicate' });
      else taken.set(lookupKey(name), { name, path, content });
    }
  }
  const all = [...taken.values()];
  return {
    contents: Object.fromEntries(all.map(({ name, content }) => [name, content])),
    files: Object.fromEntries(all.map(({ name, path }) => [name, path])),
  };
}
