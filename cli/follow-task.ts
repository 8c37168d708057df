import { setTimeout as sleep } from 'node:timers/promises';
import type { TaskItemView } from '../api/routes/tasks.js';
import type { TaskView } from '../api/task-view.js';
import { UserError } from '../core/base/common/errors.js';
import type { Page } from '../core/base/common/page.js';
import type { ApiClient } from './api-client.js';
import { ProgressBar } from './progress-bar.js';
import { untilStopped } from './stop-signal.js';

const POLL_MS = 150;
const PAGE_SIZE = 100;

export interface EndedTask extends TaskView {
  items: TaskItemView[];
}

/** Shows a task's progress until it ends, and cancels it on Ctrl+C. Throws unless it ends as done. */
export async function followTask(client: ApiClient, started: TaskView, note: string): Promise<EndedTask> {
  const path = `/api/v1/tasks/${started.id}`;
  void untilStopped().then(() => client.json('DELETE', path).catch(() => undefined));
  const bar = new ProgressBar();
  let task = started;
  try {
    while (task.status === 'pending' || task.status === 'running') {
      await sleep(POLL_MS);
      task = await client.json<TaskView>('GET', path);
      bar.show(task.progress, note);
    }
  } finally {
    bar.end();
  }
  if (task.status !== 'done') {
    throw new UserError('unavailable', task.error ?? 'The task was cancelled. What it had finished stays done.');
  }
  return { ...task, items: await itemsOf(client, path) };
}

async function itemsOf(client: ApiClient, path: string): Promise<TaskItemView[]> {
  const items: TaskItemView[] = [];
  for (let after = ''; ; ) {
    const page = await client.json<Page<TaskItemView>>('GET', `${path}/items?limit=${PAGE_SIZE}${after}`);
    items.push(...page.items);
    if (!page.next) return items;
    after = `&cursor=${encodeURIComponent(page.next)}`;
  }
}
