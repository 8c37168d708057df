import { UserError } from '../../core/base/common/errors.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { type ImportOptions, importTags } from '../../core/planning/tags/import-tags.js';
import { syncTags } from '../../core/planning/tags/sync-tags.js';
import type { IndexReport } from '../../core/planning/tags/update-index.js';
import { type JsonFlag, report } from '../output.js';
import { ProgressBar } from '../progress-bar.js';

export function importFiles(settings: Settings, files: string[], flags: JsonFlag & ImportOptions): void {
  report(flags, importTags(settings, files, flags), describeIndex);
}

export async function sync(settings: Settings, flags: JsonFlag & { rate: string }): Promise<void> {
  const perSecond = Number(flags.rate);
  if (!(perSecond >= 0.1 && perSecond <= 10)) {
    throw new UserError('invalid_request', '--rate must be from 0.1 to 10, which is the most that Danbooru allows.');
  }
  const bar = new ProgressBar();
  const synced = await syncTags(settings, {
    perSecond,
    onProgress: (fraction, list) => bar.show(fraction, list),
  }).finally(() => bar.end());
  report(flags, synced, describeIndex);
}

function describeIndex({ file, tags, aliases, implications, warnings }: IndexReport): string[] {
  return [`Index: ${file}`, `Tags: ${tags}. Aliases: ${aliases}. Implications: ${implications}.`, ...warnings];
}
