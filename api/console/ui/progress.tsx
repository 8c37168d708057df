import type { VNode } from 'preact';
import type { TaskView } from '../../task-view.js';
import { api, path } from '../lib/api.js';
import { hasEnded } from '../lib/events.js';
import { words } from '../lib/format.js';
import { standingOf, tally } from '../lib/tasks.js';
import { Button } from './button.js';
import { Badge, type Tone } from './layout.js';

const TONES: Record<string, Tone> = { running: 'accent', done: 'good', partly_done: 'warn', failed: 'bad' };

export function StatusBadge({ status }: { status: string }): VNode {
  return <Badge tone={TONES[status]}>{words(status)}</Badge>;
}

/** `value` is from 0 to 1. */
export function Progress({ value, label }: { value: number; label: string }): VNode {
  return <progress value={value} max={1} aria-label={label} />;
}

/** Give it what `useTask` returns. */
export function TaskProgress({ task, label }: { task: TaskView | undefined; label: string }): VNode | null {
  if (!task) return null;
  return (
    <div class="notice stack tight">
      <div class="row between">
        <span class="row">
          <a href={path`/tasks/${task.id}`}>{label}</a>
          <StatusBadge status={standingOf(task)} />
          <span class="muted">{tally(task)}</span>
        </span>
        {!hasEnded(task) && (
          <Button small onClick={() => api.delete(path`/api/v1/tasks/${task.id}`)}>
            Cancel
          </Button>
        )}
      </div>
      {!hasEnded(task) && <Progress value={task.progress} label={label} />}
      {task.activity.map((line) => (
        <small key={line} class="muted">
          {line}
        </small>
      ))}
      {task.error && <p class="problem">{task.error}</p>}
    </div>
  );
}
