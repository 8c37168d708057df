import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JobEvent } from '../../../routes/events.js';
import type { JobView } from '../../../routes/jobs.js';
import type { QueueView } from '../../../routes/queue.js';
import { api, path } from '../../lib/api.js';
import { freshPreview, useEvents } from '../../lib/events.js';
import { count, duration } from '../../lib/format.js';
import { useLoad } from '../../lib/load.js';
import { useName } from '../../lib/names.js';
import { Badge, Button, confirmAction, Empty, Panel, Progress, toast } from '../../ui/index.js';

export function Queue({ queue, onChange }: { queue: QueueView; onChange(): void }): VNode {
  const { paused, running, waiting, wait_ms, items } = queue;
  const unlisted = running + waiting - items.length;

  async function clear(): Promise<void> {
    const text = `This cancels ${count(waiting, 'waiting job')}. What is rendering carries on.`;
    if (!(await confirmAction({ title: 'Clear the queue?', text, action: 'Clear the queue' }))) return;
    const { cancelled } = await api.post<{ cancelled: number }>('/api/v1/queue/clear');
    toast(`Cancelled ${count(cancelled, 'job')}.`);
    onChange();
  }

  const actions = (
    <>
      {waiting > 0 && (
        <Button small onClick={clear}>
          Clear
        </Button>
      )}
      <Button
        small
        kind={paused ? 'primary' : 'plain'}
        icon={paused ? 'play' : 'pause'}
        onClick={() => api.post(`/api/v1/queue/${paused ? 'resume' : 'pause'}`).then(onChange)}
      >
        {paused ? 'Resume' : 'Pause'}
      </Button>
    </>
  );
  return (
    <Panel title="Queue" actions={actions}>
      {paused && <p class="notice warn">The queue is paused. Jobs are still taken, but none starts.</p>}
      {items.length === 0 ? (
        <Empty title="The stage is empty">
          Jobs from Discord and the <a href="/generate">generator</a> appear here as they render.
        </Empty>
      ) : (
        <>
          <p class="muted">
            {running} rendering, {waiting} waiting{wait_ms ? `, all done in about ${duration(wait_ms)}` : ''}
          </p>
          <ol class="home-jobs">
            {items.map((item) => (
              <Job key={item.id} item={item} onChange={onChange} />
            ))}
          </ol>
          {unlisted > 0 && <p class="muted">And {count(unlisted, 'more job')}.</p>}
        </>
      )}
    </Panel>
  );
}

function Job({ item, onChange }: { item: QueueView['items'][number]; onChange(): void }): VNode {
  const url = path`/api/v1/job/${item.id}`;
  const label = useLoad<JobView>(url).data?.label ?? '…';
  const [live, setLive] = useState<JobEvent | undefined>(undefined);
  const [missing, setMissing] = useState<string | undefined>(undefined);
  useEvents('job', (event) => event.id === item.id && setLive(event));
  const isRunning = item.position === 0;
  // The last event may have come before this row did, so the preview is tried without one too.
  const preview = (live && freshPreview(live)) ?? `${url}/preview?at=${item.progress}`;
  const notes = [useName(item.owner_id), item.checkpoint, item.wait_ms && `about ${duration(item.wait_ms)}`];
  return (
    <li class={isRunning ? 'running' : undefined}>
      <div class="home-job-picture">
        {!isRunning && item.position}
        {isRunning && preview !== missing && <img src={preview} alt="Preview" onError={() => setMissing(preview)} />}
      </div>
      <div class="home-job-text">
        <strong>{label}</strong>
        <small class="muted">
          {notes.filter(Boolean).join(' · ')} {item.background && <Badge>Background</Badge>}
        </small>
        {isRunning && <Progress value={Math.max(item.progress, live?.progress ?? 0)} label={label} />}
      </div>
      <Button
        small
        kind="quiet"
        icon="close"
        label={`Cancel ${label}`}
        onClick={() => api.delete(url).then(onChange)}
      />
    </li>
  );
}
