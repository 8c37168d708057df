import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { TaskItemView } from '../../../../routes/tasks.js';
import type { TaskView } from '../../../../task-view.js';
import { api, path } from '../../../lib/api.js';
import { hasEnded, useTask } from '../../../lib/events.js';
import { words } from '../../../lib/format.js';
import { usePaged } from '../../../lib/load.js';
import { useQuery } from '../../../lib/router.js';
import { Await, Button, TaskProgress } from '../../../ui/index.js';

const LISTED = 10;
const LABELS: Record<string, string> = {
  'models.scan': 'Scan',
  'civitai.identify': 'Identify',
  'civitai.download': 'Download',
  'recipes.import': 'Import',
  'recipes.download': 'Get missing LoRAs',
};

/** Starts a task and names it in the address, so that its report survives a reload. */
export function useTaskStarter(): (url: string, body?: object) => Promise<void> {
  const [, change] = useQuery();
  return async (url, body) => {
    const { pathname } = location;
    const { id } = await api.post<TaskView>(url, body);
    if (location.pathname.split('/')[1] === pathname.split('/')[1]) change({ task: id });
  };
}

/** The task that the address names: its progress, and why items failed or were skipped. */
export function TaskReport({ onEnd }: { onEnd(): void }): VNode | null {
  const [query, change] = useQuery();
  const task = useTask(query.task, onEnd);
  if (!task) return null;
  return (
    <section class="gallery-report" aria-label="Task">
      <TaskProgress task={task} label={LABELS[task.kind] ?? words(task.kind)} />
      {hasEnded(task) && (
        <Button small kind="quiet" icon="close" label="Dismiss" onClick={() => change({ task: null })} />
      )}
      {task.failed > 0 && <Reasons task={task} status="failed" />}
      {task.skipped > 0 && <Reasons task={task} status="skipped" />}
    </section>
  );
}

function Reasons({ task, status }: { task: TaskView; status: 'failed' | 'skipped' }): VNode {
  const items = usePaged<TaskItemView>(path`/api/v1/tasks/${task.id}/items?status=${status}&limit=${LISTED}`);
  const due = Math.min(task[status], LISTED);
  useEffect(() => {
    if (items.data && items.data.length < due) items.reload();
  }, [due, items.data?.length]);
  return (
    <details open={status === 'failed' || task.done + task.failed === 0}>
      <summary>
        {words(status)} ({task[status]})
      </summary>
      <Await of={items}>
        {(rows) => (
          <ul>
            {rows.map(({ item, error }) => (
              <li key={item}>
                <strong>{item.replace(/^upload:\w+-/, '')}</strong>{' '}
                <span class={status === 'failed' ? 'problem' : 'muted'}>{error}</span>
              </li>
            ))}
          </ul>
        )}
      </Await>
      {task[status] > LISTED && <a href={path`/tasks/${task.id}?status=${status}`}>See all {task[status]}</a>}
    </details>
  );
}
