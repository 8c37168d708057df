import { readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { TaskItemView } from '../../api/routes/tasks.js';
import type { TaskView } from '../../api/task-view.js';
import { withCleanup } from '../../app/cleanup.js';
import { codeOf, UserError } from '../../core/base/common/errors.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { megabytes } from '../../core/base/zip/read-zip.js';
import { PACK_LIMITS } from '../../core/curation/packs/manifest.js';
import { followTask } from '../follow-task.js';
import { type JsonFlag, report } from '../output.js';
import { reachInstance } from '../reach-instance.js';

export function importIntoLibrary(
  settings: Settings,
  source: string,
  flags: JsonFlag & { overwrite?: boolean },
): Promise<void> {
  return withCleanup(async (cleanup) => {
    const overwrite = flags.overwrite ?? false;
    const pack = await packAt(source);
    const { client } = await reachInstance(settings, cleanup);
    const task = await (pack
      ? client.json<TaskView>('POST', `/api/v1/packs/import?overwrite=${overwrite}`, pack)
      : client.json<TaskView>('POST', '/api/v1/packs/import-gaze', { folder: resolve(source), overwrite }));
    const { done, skipped, failed, items, result } = await followTask(client, task, 'importing');
    const { loras } = result as { loras: string[] };
    report(flags, { done, skipped, failed, items, loras }, () =>
      [
        ...items.map(lineOn),
        ...loras.map((name) => `Needs the LoRA ${name}`),
        `Imported: ${done}. Skipped: ${skipped}. Failed: ${failed}.`,
        // Names come from somebody else's files, and must not steer the terminal.
      ].map((line) => line.replace(/\p{Cc}/gu, ' ')),
    );
    if (failed > 0) process.exitCode = 1;
  });
}

/** Undefined for a folder. */
async function packAt(path: string): Promise<Buffer | undefined> {
  const refuse = (cause: unknown): never => {
    throw new UserError('not_found', `${path} cannot be read (${codeOf(cause)}). Check the path.`, { cause });
  };
  const stats = await stat(path).catch(refuse);
  if (stats.isDirectory()) return undefined;
  if (stats.size <= PACK_LIMITS.maxBytes) return readFile(path).catch(refuse);
  throw new UserError(
    'too_large',
    `${path} is larger than ${megabytes(PACK_LIMITS.maxBytes)}. Unzip it and import the folder.`,
  );
}

function lineOn({ item, status, result, error }: TaskItemView): string {
  return status === 'done' ? `${String(result).padEnd(8)} ${item}` : `${status.padEnd(8)} ${item}: ${error}`;
}
