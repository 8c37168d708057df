import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ScheduleView } from '../../../routes/schedules.js';
import { api, path } from '../../lib/api.js';
import { count } from '../../lib/format.js';
import { Badge, Button, confirmAction, Panel, Time, toast } from '../../ui/index.js';
import { Place } from './contests.js';
import { KIND_LABELS, ScheduleDialog } from './schedule-dialog.js';

const RUN_STATES: Record<NonNullable<ScheduleView['last_run']>['state'], string> = {
  waiting: 'Not posted yet',
  posting: 'Being posted',
  posted: 'Posted',
  empty: 'Nothing to post',
  skipped: 'Skipped',
  failed: 'Failed',
};
const POLL_MS = 500;
const MOST_POLLS = 20;

/** Says what became of an extra post, or that it is still being made. */
async function tellOutcome(url: string): Promise<void> {
  for (let polls = 0; polls < MOST_POLLS; polls++) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    const { state = 'waiting', note } = (await api.get<ScheduleView>(url)).last_run ?? {};
    if (state === 'waiting' || state === 'posting') continue;
    return toast(`${RUN_STATES[state]}. ${note ?? ''}`.trim(), state === 'posted' ? 'good' : 'bad');
  }
  toast('Nothing is posted yet. The schedule shows how it ends.');
}

export function Schedule({ schedule, onChange }: { schedule: ScheduleView; onChange(): void }): VNode {
  const {
    id,
    kind,
    paused,
    paused_reason,
    obstacle,
    next_runs: [next],
    last_run,
  } = schedule;
  const [isEditing, setEditing] = useState(false);
  const url = path`/api/v1/schedules/${id}`;
  const title = schedule.title ?? KIND_LABELS[kind];
  const draws = Object.entries(schedule.selection).map(([name, value]) => `${name}: ${value}`);
  const facts = {
    Posts: `${KIND_LABELS[kind]}, ${count(schedule.count, 'image')}`,
    Of: draws.join(', '),
    When: `${schedule.when} (${schedule.timezone})`,
    Where: <Place {...schedule} />,
    Next: next && !obstacle && <Time at={next} />,
    Last: last_run && (
      <>
        {RUN_STATES[last_run.state]}, <Time at={last_run.at} />. {last_run.note}
      </>
    ),
  };

  async function run(): Promise<void> {
    await api.post(`${url}/run`);
    await tellOutcome(url);
    onChange();
  }

  async function remove(): Promise<void> {
    if (!(await confirmAction({ title: `Remove ${title}?`, text: 'Its posts stay.', action: 'Remove the schedule' })))
      return;
    await api.delete(url);
    onChange();
  }

  function closeEditing(): void {
    setEditing(false);
    onChange();
  }

  const standing = paused ? <Badge tone="warn">Paused</Badge> : <Badge tone="good">Active</Badge>;
  return (
    <Panel title={title} actions={obstacle ? <Badge tone="bad">Cannot post</Badge> : standing}>
      {(obstacle ?? paused_reason) && <p class="notice warn">{obstacle ?? paused_reason}</p>}
      <dl>
        {Object.entries(facts).map(
          ([name, value]) =>
            value && (
              <div key={name}>
                <dt class="muted">{name}</dt>
                <dd>{value}</dd>
              </div>
            ),
        )}
      </dl>
      <div class="row">
        <Button small onClick={run}>
          Post now
        </Button>
        <Button
          small
          icon={paused ? 'play' : 'pause'}
          onClick={() => api.post(`${url}/${paused ? 'resume' : 'pause'}`).then(onChange)}
        >
          {paused ? 'Resume' : 'Pause'}
        </Button>
        <Button small icon="edit" label={`Edit ${title}`} onClick={() => setEditing(true)}>
          Edit
        </Button>
        <Button small kind="quiet" icon="trash" label={`Remove ${title}`} onClick={remove} />
      </div>
      {isEditing && <ScheduleDialog schedule={schedule} onClose={closeEditing} />}
    </Panel>
  );
}
