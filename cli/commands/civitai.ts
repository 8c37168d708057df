import { resolve } from 'node:path';
import type { SourceBody } from '../../api/routes/civitai.js';
import type { TaskView } from '../../api/task-view.js';
import { withCleanup } from '../../app/cleanup.js';
import type { Settings } from '../../core/base/settings/schema.js';
import type { ItemResult } from '../../core/models/civitai/task-kinds.js';
import { followTask } from '../follow-task.js';
import { type JsonFlag, report } from '../output.js';
import { reachInstance } from '../reach-instance.js';

interface ChoiceFlags extends JsonFlag {
  type?: string;
  refresh?: boolean;
}

interface DownloadFlags extends JsonFlag {
  root?: string;
  folder?: string;
}

export function identify(settings: Settings, names: string[], flags: ChoiceFlags): Promise<void> {
  return runTask(settings, 'identify', choiceOf(names, flags), flags, describeLink);
}

export function link(settings: Settings, model: string, source: string, flags: JsonFlag): Promise<void> {
  return runTask(settings, 'link', { model, ...sourceOf(source) }, flags, describeLink);
}

export function updates(settings: Settings, names: string[], flags: ChoiceFlags): Promise<void> {
  return runTask(settings, 'updates', choiceOf(names, flags), flags, ({ updates = [] }) => {
    const newer = updates.map(
      (each) => `${each.name} (${each.version_id}${each.early_access ? ', early access' : ''})`,
    );
    return newer.length > 0 ? `newer: ${newer.join(', ')}` : 'up to date';
  });
}

export function download(settings: Settings, sources: string[], flags: DownloadFlags): Promise<void> {
  const body = { sources: sources.map(sourceOf), root: flags.root && resolve(flags.root), folder: flags.folder };
  return runTask(settings, 'download', body, flags, ({ downloaded, path }) =>
    downloaded ? `saved as ${path}` : `already at ${path}`,
  );
}

function runTask(
  settings: Settings,
  action: string,
  body: object,
  flags: JsonFlag,
  describe: (result: ItemResult) => string,
): Promise<void> {
  return withCleanup(async (cleanup) => {
    const { client } = await reachInstance(settings, cleanup);
    const task = await followTask(
      client,
      await client.json<TaskView>('POST', `/api/v1/models/${action}`, body),
      action,
    );
    report(flags, task, ({ items, done, skipped, failed }) => [
      ...items.map(({ item, status, error, result }) => {
        const found = result as ItemResult;
        const text = status === 'done' ? [describe(found), found.warning] : [status, error];
        // Strangers chose these names, and a terminal obeys control characters.
        return `${item}: ${text.filter(Boolean).join('. ')}`.replace(/\p{Cc}/gu, ' ');
      }),
      `${done} done, ${skipped} skipped, ${failed} failed.`,
    ]);
    if (task.failed > 0) process.exitCode = 1;
  });
}

function describeLink({ display_name, version_id }: ItemResult): string {
  return `${display_name}, version ${version_id}`;
}

function choiceOf(names: string[], { type, refresh }: ChoiceFlags): object {
  return { models: names.length > 0 ? names : undefined, type, refresh };
}

/** The shortest hash has ten digits, which no version id has reached. */
function sourceOf(typed: string): SourceBody {
  const text = typed.trim();
  if (/^\d{1,9}$/.test(text)) return { version_id: Number(text) };
  return /^(?:0x|sha256:)?[\da-f]+$/i.test(text) ? { hash: text } : { url: text };
}
