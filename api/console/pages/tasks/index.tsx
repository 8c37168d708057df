import type { VNode } from 'preact';
import type { TaskItemView } from '../../../routes/tasks.js';
import type { TaskView } from '../../../task-view.js';
import { api, path, withQuery } from '../../lib/api.js';
import { hasEnded, useEvents, useTask } from '../../lib/events.js';
import { words } from '../../lib/format.js';
import { usePaged } from '../../lib/load.js';
import { type PageProps, useQuery } from '../../lib/router.js';
import { factsOf, itemName, outcomeOf, standingOf, tally, titleOf } from '../../lib/tasks.js';
import {
  Await,
  Button,
  Empty,
  More,
  Page,
  Panel,
  Progress,
  StatusBadge,
  Table,
  Tabs,
  TaskProgress,
  Time,
} from '../../ui/index.js';
import { Facts } from '../gallery/parts/index.js';

export default function TasksPage({ params: { id } }: PageProps): VNode {
  return id ? <Task key={id} id={id} /> : <TaskList />;
}

function TaskList(): VNode {
  const tasks = usePaged<TaskView>('/api/v1/tasks', { everyMs: 10_000 });
  useEvents('task', (task) => {
    const isListed = tasks.data?.some(({ id }) => id === task.id);
    if (tasks.data && isListed) tasks.set(tasks.data.map((each) => (each.id === task.id ? task : each)));
    else if (!tasks.isLoading) tasks.reload();
  });
  return (
    <Page title="Tasks" lead="Slow work, such as scans, imports and covers. Ended tasks are kept for 30 days.">
      <Await
        of={tasks}
        empty={
          <Empty icon="list" title="No tasks yet">
            Start a scan or generate covers, and follow it here.
          </Empty>
        }
      >
        {(rows) => (
          <div class="panel">
            <Table
              label="Tasks"
              rows={rows}
              keyOf={({ id }) => id}
              columns={{
                Task: (task) => <a href={path`/tasks/${task.id}`}>{titleOf(task)}</a>,
                Status: (task) => <StatusBadge status={standingOf(task)} />,
                Progress: (task) => (
                  <>
                    {task.error ?? tally(task)}
                    {!hasEnded(task) && <Progress value={task.progress} label={titleOf(task)} />}
                  </>
                ),
                Started: (task) => <Time at={task.created_at} />,
                Actions: (task) =>
                  !hasEnded(task) && (
                    <Button small onClick={() => api.delete(path`/api/v1/tasks/${task.id}`).then(tasks.reload)}>
                      Cancel
                    </Button>
                  ),
              }}
            />
          </div>
        )}
      </Await>
      <More of={tasks} />
    </Page>
  );
}

function Task({ id }: { id: string }): VNode {
  const [{ status }] = useQuery();
  const task = useTask(id, () => items.reload());
  const everyMs = task && !hasEnded(task) ? 2000 : undefined;
  const items: ReturnType<typeof usePaged<TaskItemView>> = usePaged(
    withQuery(path`/api/v1/tasks/${id}/items`, { status }),
    { everyMs },
  );
  const title = task ? titleOf(task) : 'Task';
  const facts = factsOf(task?.result);
  const tabs = [undefined, 'failed', 'skipped', 'done', 'pending'].map((each) => ({
    href: withQuery(path`/tasks/${id}`, { status: each }),
    label: words(each ?? 'all'),
    current: each === status,
  }));
  return (
    <Page
      title={title}
      back={{ href: '/tasks', label: 'Tasks' }}
      lead={
        task && (
          <>
            Started <Time at={task.created_at} />
          </>
        )
      }
    >
      <TaskProgress task={task} label={title} />
      <Panel title="Items">
        <Tabs label="Items by status" tabs={tabs} />
        <Await of={items} empty={<Empty icon="list" title={`No ${status ?? ''} items`} />}>
          {(rows) => (
            <Table
              label="Items"
              rows={rows}
              keyOf={({ item }) => item}
              columns={{
                Item: itemName,
                Status: (item) => <StatusBadge status={item.status} />,
                Outcome: outcomeOf,
              }}
            />
          )}
        </Await>
        <More of={items} />
      </Panel>
      {Object.values(facts).some(Boolean) && (
        <Panel title="Result">
          <Facts of={facts} />
        </Panel>
      )}
    </Page>
  );
}
