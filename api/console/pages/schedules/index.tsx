import './schedules.css';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ContestView } from '../../../routes/contests.js';
import type { ScheduleView } from '../../../routes/schedules.js';
import { type Paged, usePaged } from '../../lib/load.js';
import type { PageProps } from '../../lib/router.js';
import { Await, Button, Empty, More, Page, Tabs } from '../../ui/index.js';
import { CONTESTS, ContestDialog, Contests } from './contests.js';
import { Schedule } from './schedule.js';
import { ScheduleDialog } from './schedule-dialog.js';

export default function SchedulesPage({ params }: PageProps): VNode {
  const isContests = params.tab === 'contests';
  const schedules = usePaged<ScheduleView>(isContests ? undefined : '/api/v1/schedules', { everyMs: 5000 });
  const contests = usePaged<ContestView>(isContests ? CONTESTS : undefined, { everyMs: 5000 });
  const [isAdding, setAdding] = useState(false);
  const Adding = isContests ? ContestDialog : ScheduleDialog;
  const tabs = [
    { href: '/schedules', label: 'Scheduled posts', current: !isContests },
    { href: '/schedules/contests', label: 'Contests', current: isContests },
  ];

  function close(): void {
    setAdding(false);
    (isContests ? contests : schedules).reload();
  }

  return (
    <Page
      title="Schedules"
      lead="Pictures that Troupe posts to a channel at set times, and contests."
      actions={
        <Button kind="primary" icon="plus" onClick={() => setAdding(true)}>
          {isContests ? 'New contest' : 'New schedule'}
        </Button>
      }
    >
      <Tabs label="Schedules" tabs={tabs} />
      {isContests ? <Contests list={contests} /> : <Schedules list={schedules} />}
      {isAdding && <Adding onClose={close} />}
    </Page>
  );
}

function Schedules({ list }: { list: Paged<ScheduleView> }): VNode {
  const empty = (
    <Empty icon="clock" title="Nothing on the programme">
      Post the week's favourites, fresh renders, or one character a day.
    </Empty>
  );
  return (
    <>
      <Await of={list} empty={empty}>
        {(rows) => (
          <div class="schedules-list">
            {rows.map((schedule) => (
              <Schedule key={schedule.id} schedule={schedule} onChange={list.reload} />
            ))}
          </div>
        )}
      </Await>
      <More of={list} />
    </>
  );
}
