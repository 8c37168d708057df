import { resolve } from 'node:path';
import type { TaskItemView } from '../../api/routes/tasks.js';
import type { TaskView } from '../../api/task-view.js';
import { UserError } from '../../core/base/common/errors.js';
import { isFolder } from '../../core/base/common/files.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { followTask } from '../follow-task.js';
import type { JsonFlag } from '../output.js';
import { RECIPES, reportLines, withInstance } from './recipes-shared.js';

const WORDS = {
  import: { doing: 'importing', done: 'Imported' },
  download: { doing: 'downloading', done: 'Downloaded' },
};

export function importRecipes(
  settings: Settings,
  sources: string[],
  flags: JsonFlag & { recursive?: boolean; tags?: string },
): Promise<void> {
  const urls = sources.filter((source) => /^[a-z]{2,}:\/\//i.test(source));
  const paths = sources.filter((source) => !urls.includes(source)).map((path) => resolve(path));
  const folders = paths.filter(isFolder);
  const files = paths.filter((path) => !folders.includes(path));
  const { recursive, tags } = flags;
  return run(settings, 'import', { folders, files, urls, recursive, tags: tags?.split(',') }, flags);
}

export async function downloadLoras(
  settings: Settings,
  ids: string[],
  flags: JsonFlag & { all?: boolean },
): Promise<void> {
  if (Boolean(flags.all) === ids.length > 0) {
    throw new UserError('invalid_request', 'Give either the ids of recipes or --all.');
  }
  await run(settings, 'download', { ids: flags.all ? 'all' : ids }, flags);
}

function run(settings: Settings, action: keyof typeof WORDS, body: object, flags: JsonFlag): Promise<void> {
  return withInstance(settings, async ({ client }) => {
    const task = await client.json<TaskView>('POST', `${RECIPES}/${action}`, body);
    const { done, skipped, failed, items } = await followTask(client, task, WORDS[action].doing);
    const total = `${WORDS[action].done}: ${done}. Skipped: ${skipped}. Failed: ${failed}.`;
    const hint =
      action === 'import' && items.length === 0 ? ['No picture was found. --recursive looks in subfolders.'] : [];
    reportLines(flags, { done, skipped, failed, items }, [...items.map(lineOn), total, ...hint]);
    if (failed > 0) process.exitCode = 1;
  });
}

function lineOn({ item, status, result, error }: TaskItemView): string {
  const { id, file } = (result ?? {}) as { id?: string; file?: string };
  return `${status.padEnd(8)} ${item}: ${error ?? file ?? id}`;
}
