import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { TaskItemView } from '../../../../routes/tasks.js';
import type { TaskView } from '../../../../task-view.js';
import { api, path } from '../../../lib/api.js';
import { hasEnded, useTask } from '../../../lib/events.js';
import { words } from '../../../lib/format.js';
import { usePaged } from '../../../lib/load.js';
import { useQuery } from '../../../lib/router.js';
import { itemName, outcomeOf, titleOf } from '../../../lib/tasks.js';
import { Await, Button, TaskProgress } from '../../../ui/index.js';

const LISTED = 10;
const TELL_RESULTS = ['civitai.download', 'civitai.updates'];

/** A task that was started in a dialog stays with that dialog. */
function nameInAddress(pathname: string): string {
  return pathname.split('/')[2] ? 'item_task' : 'task';
}

/** Starts a task and names it in the address, so that its report survives a reload. */
export function useTaskStarter(): (url: string, body?: object) => Promise<void> {
  const [, change] = useQuery();
  return async (url, body) => {
    const { pathname } = location;
    const { id } = await api.post<TaskView>(url, body);
    if (location.pathname === pathname) change({ [nameInAddress(pathname)]: id });
  };
}

/** The task that the address names: its progress, and why items failed or were skipped. */
export function TaskReport({ onEnd }: { onEnd(): void }): VNode | null {
  const [query, change] = useQuery();
  const name = nameInAddress(location.pathname);
  const task = useTask(query[name], onEnd);
  if (!task) return null;
  return (
    <section class="gallery-report" aria-label="Task">
      <TaskProgress task={task} label={titleOf(task)} />
      {hasEnded(task) && (
        <Button small kind="quiet" icon="close" label="Dismiss" onClick={() => change({ [name]: null })} />
      )}
      {task.done > 0 && TELL_RESULTS.includes(task.kind) && <Reasons task={task} status="done" />}
      {task.failed > 0 && <Reasons task={task} status="failed" />}
      {task.skipped > 0 && <Reasons task={task} status="skipped" />}
    </section>
  );
}

function Reasons({ task, status }: { task: TaskView; status: 'done' | 'failed' | 'skipped' }): VNode {
  const items = usePaged<TaskItemView>(path`/api/v1/tasks/${task.id}/items?status=${status}&limit=${LISTED}`);
  const due = Math.min(task[status], LISTED);
  useEffect(() => {
    if (items.data && items.data.length < due) items.reload();
  }, [due, items.data?.length]);
  return (
    <details open={status !== 'skipped' || task.done + task.failed === 0}>
      <summary>
        {status === 'done' ? 'Results' : words(status)} ({task[status]})
      </summary>
      <Await of={items}>
        {(rows) => (
          <ul>
            {rows.map((row) => (
              <li key={row.item}>
                <strong>{itemName(row)}</strong>{' '}
                <span class={status === 'failed' ? 'problem' : 'muted'}>{outcomeOf(row)}</span>
              </li>
            ))}
          </ul>
        )}
      </Await>
      {task[status] > LISTED && <a href={path`/tasks/${task.id}?status=${status}`}>See all {task[status]}</a>}
    </details>
  );
}
