import { resolve } from 'node:path';
import type { Log } from '../../base/common/log.js';
import { createSerial } from '../../base/common/serial.js';
import { type Database, openDatabase } from '../../base/db/database.js';
import { type Catalogue, createCatalogue } from './catalogue.js';
import { describeProblem, type Problem } from './problem.js';
import { openSync, type SyncOutcome, type SyncRequest } from './sync.js';
import { type Watcher, watchFolder } from './watcher.js';

export interface Library {
  /** Absolute. */
  readonly folder: string;
  /** The same object until a file changes. */
  current(): Catalogue;
  /** Reads the files that changed since the last look. */
  rescan(): Promise<Catalogue>;
  /** Reads these files, whatever their stamps say, and looks at no others. */
  reload(files: Iterable<string>): Promise<Catalogue>;
  /** Keeps `current()` up to date until `close()`. */
  watch(): Promise<void>;
  close(): Promise<void>;
}

export interface LibraryOptions {
  folder: string;
  /** An open database, which stays the caller's to close, or `:memory:` for an index that lasts until `close()`. */
  db: Database | ':memory:';
  log: Log;
}

export async function openLibrary({ folder: given, db, log }: LibraryOptions): Promise<Library> {
  const folder = resolve(given);
  const index = db === ':memory:' ? await openDatabase(db) : db;
  const sync = await openSync(folder, index, log);
  const serial = createSerial();
  let catalogue = createCatalogue();
  let watching: Promise<Watcher> | undefined;
  let closing: Promise<void> | undefined;

  function refresh(request: SyncRequest = {}): Promise<SyncOutcome> {
    return serial(async () => {
      if (closing) return { unsettled: [] };
      const outcome = await sync(request);
      if (outcome.contents) {
        const previous = catalogue;
        catalogue = createCatalogue(outcome.contents, previous);
        logNewProblems(log, previous.problems, catalogue.problems);
      }
      return outcome;
    });
  }

  async function shutDown(): Promise<void> {
    await (await watching)?.close();
    await serial(async () => db === ':memory:' && index.destroy());
  }

  await refresh();
  return {
    folder,
    current: () => catalogue,
    async rescan(): Promise<Catalogue> {
      await refresh();
      return catalogue;
    },
    async reload(files): Promise<Catalogue> {
      await refresh({ touched: new Set(files), onlyTouched: 'files' });
      return catalogue;
    },
    async watch(): Promise<void> {
      if (closing) return;
      watching ??= watchFolder(folder, log, refresh);
      await watching;
      // No event tells of an edit made while the watcher was starting.
      await refresh();
    },
    close(): Promise<void> {
      closing ??= shutDown();
      return closing;
    },
  };
}

function logNewProblems(log: Log, before: readonly Problem[], now: readonly Problem[]): void {
  const known = new Set(before.map(describeProblem));
  for (const description of now.map(describeProblem)) {
    if (!known.has(description)) log.warn(`Library: ${description}`);
  }
}
