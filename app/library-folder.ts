import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Log } from '../core/base/common/log.js';
import type { Settings } from '../core/base/settings/schema.js';
import type { Catalogue } from '../core/library/entries/catalogue.js';
import { openLibrary } from '../core/library/entries/library.js';
import { installStarterLibrary, starterLibraryFolder } from '../core/library/entries/starter.js';

export function libraryFolder(settings: Settings): string {
  return settings.TROUPE_LIBRARY ?? join(settings.TROUPE_HOME, 'library');
}

/** Only the default folder is filled with the starter library: one that the operator named is theirs. */
export async function prepareLibraryFolder(settings: Settings): Promise<string> {
  const folder = libraryFolder(settings);
  if (!settings.TROUPE_LIBRARY) await installStarterLibrary(folder);
  return folder;
}

/** Before the first start, that is the starter library where it was shipped. */
export function folderToRead(settings: Settings): string {
  const own = libraryFolder(settings);
  return settings.TROUPE_LIBRARY || existsSync(own) ? own : starterLibraryFolder();
}

/** Reads the library without touching the home, so it works before the first start and beside a running Troupe. */
export async function readCatalogue(settings: Settings, log: Log): Promise<Catalogue> {
  const library = await openLibrary({ folder: folderToRead(settings), db: ':memory:', log });
  await library.close();
  return library.current();
}
