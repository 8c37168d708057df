import './schedules.css';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ScheduleView } from '../../../routes/schedules.js';
import { api, path } from '../../lib/api.js';
import { count, words } from '../../lib/format.js';
import { nameIn, useGuild } from '../../lib/guilds.js';
import { usePaged } from '../../lib/load.js';
import { Await, Badge, Button, confirmAction, Empty, More, Page, Panel, Time, toast } from '../../ui/index.js';
import { KIND_LABELS, NewSchedule } from './new-schedule.js';

export default function SchedulesPage(): VNode {
  const schedules = usePaged<ScheduleView>('/api/v1/schedules', { everyMs: 5000 });
  const [isAdding, setAdding] = useState(false);
  const close = (): void => {
    setAdding(false);
    schedules.reload();
  };
  return (
    <Page
      title="Schedules"
      lead="Pictures that Troupe posts to a channel at set times."
      actions={
        <Button kind="primary" icon="plus" onClick={() => setAdding(true)}>
          New schedule
        </Button>
      }
    >
      <Await
        of={schedules}
        empty={
          <Empty icon="clock" title="Nothing on the programme">
            Post the week's favourites, fresh renders, or one character a day.
          </Empty>
        }
      >
        {(rows) => (
          <div class="schedules-list">
            {rows.map((schedule) => (
              <Schedule key={schedule.id} schedule={schedule} onChange={schedules.reload} />
            ))}
          </div>
        )}
      </Await>
      <More of={schedules} />
      {isAdding && <NewSchedule onClose={close} />}
    </Page>
  );
}

function Schedule({ schedule, onChange }: { schedule: ScheduleView; onChange(): void }): VNode {
  const {
    id,
    kind,
    paused,
    paused_reason,
    next_runs: [next],
    last_run,
  } = schedule;
  const guild = useGuild(schedule.guild_id);
  const url = path`/api/v1/schedules/${id}`;
  const title = schedule.title ?? KIND_LABELS[kind];
  const draws = Object.entries(schedule.selection).map(([name, value]) => `${name}: ${value}`);
  const facts = {
    Posts: `${KIND_LABELS[kind]}, ${count(schedule.count, 'image')}`,
    Of: draws.join(', '),
    When: `${schedule.when} (${schedule.timezone})`,
    Where: `${nameIn(guild.channels, schedule.channel_id)} in ${guild.name ?? schedule.guild_id}`,
    Next: next && <Time at={next} />,
    Last: last_run && (
      <>
        {words(last_run.state)}, <Time at={last_run.at} />. {last_run.note}
      </>
    ),
  };

  async function run(): Promise<void> {
    await api.post(`${url}/run`);
    toast('An extra post is on its way.');
    onChange();
  }

  async function remove(): Promise<void> {
    if (!(await confirmAction({ title: `Remove ${title}?`, text: 'Its posts stay.', action: 'Remove the schedule' })))
      return;
    await api.delete(url);
    onChange();
  }

  return (
    <Panel title={title} actions={<Badge tone={paused ? 'warn' : 'good'}>{paused ? 'Paused' : 'Active'}</Badge>}>
      {paused_reason && <p class="notice warn">{paused_reason}</p>}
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
        <Button small kind="quiet" icon="trash" label={`Remove ${title}`} onClick={remove} />
      </div>
    </Panel>
  );
}
