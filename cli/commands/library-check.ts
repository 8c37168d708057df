import { KIND_NAMES, KINDS } from '../../core/library/kinds.js';
import { describeProblem } from '../../core/library/problem.js';
import type { Settings } from '../../core/settings/schema.js';
import { folderToRead, readCatalogue } from '../library-folder.js';
import { createLog } from '../log.js';
import { type JsonFlag, report } from '../output.js';

export async function checkLibrary(settings: Settings, flags: JsonFlag): Promise<void> {
  // The library would log the same problems that are about to be printed.
  const catalogue = await readCatalogue(settings, createLog('silent'));
  const { problems } = catalogue;
  const counts = Object.fromEntries(KIND_NAMES.map((kind) => [KINDS[kind].plural, catalogue.list(kind).length]));
  const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
  const folder = folderToRead(settings);
  report(flags, { ok: problems.length === 0, folder, counts, problems }, () => [
    `Library: ${folder}`,
    ...problems.map(describeProblem),
    `Entries: ${total}. Problems: ${problems.length}.`,
  ]);
  if (problems.length > 0) process.exitCode = 1;
}
