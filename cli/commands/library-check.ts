import { folderToRead, readCatalogue } from '../../app/library-folder.js';
import { didYouMean } from '../../core/base/common/near-names.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { KIND_NAMES, KINDS } from '../../core/library/entries/kinds.js';
import { describeProblem } from '../../core/library/entries/problem.js';
import { reviewLibrary } from '../../core/library/entries/review.js';
import { type LibraryRemark, lintLibrary } from '../../core/planning/tags/lint-library.js';
import { forPrompt } from '../../core/planning/tags/spelling.js';
import { openTagIndex } from '../../core/planning/tags/tag-index.js';
import { createLog } from '../log.js';
import { type JsonFlag, report } from '../output.js';

export async function checkLibrary(settings: Settings, flags: JsonFlag & { tags?: boolean }): Promise<void> {
  // The library would log the same problems that are about to be printed.
  const catalogue = await readCatalogue(settings, createLog('silent'));
  const folder = folderToRead(settings);
  const { notes, ...review } = await reviewLibrary(folder, catalogue);
  const problems = [...catalogue.problems, ...review.problems];
  const counts = Object.fromEntries(KIND_NAMES.map((kind) => [KINDS[kind].plural, catalogue.list(kind).length]));
  const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
  const tags = flags.tags ? lintLibrary(openTagIndex(settings), catalogue) : undefined;
  report(flags, { ok: problems.length === 0, folder, counts, problems, notes, tags }, () => [
    `Library: ${folder}`,
    ...[...problems, ...notes].map(describeProblem),
    ...(tags ?? []).map(describeRemark),
    `Entries: ${total}. Problems: ${problems.length}.${tags ? ` Tags to look at: ${tags.length}.` : ''}`,
  ]);
  if (problems.length > 0) process.exitCode = 1;
}

function describeRemark({ file, field, tag, type, replacement }: LibraryRemark): string {
  const hint = didYouMean(replacement ? [forPrompt(replacement)] : []);
  return `${file}: ${field}: "${tag}" is ${type === 'deprecated' ? 'deprecated' : 'not a Danbooru tag'}.${hint}`;
}
