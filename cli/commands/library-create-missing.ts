import type { TaskItemView } from '../../api/routes/tasks.js';
import type { TaskView } from '../../api/task-view.js';
import { withCleanup } from '../../app/cleanup.js';
import type { Settings } from '../../core/base/settings/schema.js';
import type { CreatedEntry } from '../../core/curation/authoring/missing-entries.js';
import { followTask } from '../follow-task.js';
import { type JsonFlag, report } from '../output.js';
import { reachInstance } from '../reach-instance.js';

export function createMissing(
  settings: Settings,
  flags: JsonFlag & { dryRun?: boolean; template?: boolean },
): Promise<void> {
  return withCleanup(async (cleanup) => {
    const { client } = await reachInstance(settings, cleanup);
    const body = { dry_run: flags.dryRun, template: flags.template };
    const task = await client.json<TaskView>('POST', '/api/v1/library/create-missing', body);
    const { done, skipped, failed, items } = await followTask(client, task, 'creating entries');
    report(flags, { done, skipped, failed, items }, () =>
      [
        ...items.map(lineOn),
        `${flags.dryRun ? 'Would create' : 'Created'}: ${done}. Skipped: ${skipped}. Failed: ${failed}.`,
        // File names and an LLM's words must not steer the terminal.
      ].map((line) => line.replace(/\p{Cc}/gu, ' ')),
    );
    if (failed > 0) process.exitCode = 1;
  });
}

function lineOn({ item, status, result, error }: TaskItemView): string {
  if (status !== 'done') return `${item} ${status}: ${error}`;
  const { kind, by, files, tags } = result as CreatedEntry;
  const remarks = [
    by === 'llm' ? 'LLM' : by,
    ...(tags && !tags.checked ? ['tags unchecked: no tag index'] : []),
    ...(tags?.unknown.length ? [`unknown tags: ${tags.unknown.join(', ')}`] : []),
  ];
  return `${item} -> ${files.join(', ') || kind} (${remarks.join('; ')})`;
}
