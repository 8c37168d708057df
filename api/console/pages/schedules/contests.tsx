import type { VNode } from 'preact';
import type { ContestView } from '../../../routes/contests.js';
import { api, path } from '../../lib/api.js';
import { count } from '../../lib/format.js';
import { nameIn, useGuild } from '../../lib/guilds.js';
import type { Paged } from '../../lib/load.js';
import {
  Await,
  Badge,
  Button,
  confirmAction,
  Dialog,
  Empty,
  Form,
  More,
  Table,
  TextField,
  Time,
} from '../../ui/index.js';
import { ContestFields, contestTermsOf, PlaceFields, placeOf, useTyped } from './typed-fields.js';

export const CONTESTS = '/api/v1/contests';

export function Contests({ list }: { list: Paged<ContestView> }): VNode {
  async function close({ id, theme }: ContestView): Promise<void> {
    const text = 'It takes no more entries or votes, and its winners are posted.';
    if (await confirmAction({ title: `Close ${theme}?`, text, action: 'Close the contest' })) {
      await api.post(CONTESTS + path`/${id}/close`).finally(list.reload);
    }
  }

  const empty = (
    <Empty icon="spark" title="No contests yet">
      Members enter pictures on a theme, and their favourites are the votes.
    </Empty>
  );
  return (
    <>
      <Await of={list} empty={empty}>
        {(rows) => (
          <div class="panel">
            <Table
              label="Contests"
              rows={rows}
              keyOf={({ id }) => id}
              columns={{
                Theme: ({ theme }) => theme,
                Where: (contest) => <Place {...contest} />,
                Entered: ({ entered }) => count(entered, 'picture'),
                Ends: ({ closes_at }) => <Time at={closes_at} />,
                State: ({ closed, thread_id }) =>
                  closed ? (
                    <Badge>Closed</Badge>
                  ) : thread_id ? (
                    <Badge tone="good">Open</Badge>
                  ) : (
                    <Badge tone="warn">Not posted yet</Badge>
                  ),
                Actions: (contest) =>
                  !contest.closed && (
                    <Button small label={`Close now: ${contest.theme}`} onClick={() => close(contest)}>
                      Close now
                    </Button>
                  ),
              }}
            />
          </div>
        )}
      </Await>
      <More of={list} />
    </>
  );
}

export function Place({ guild_id, channel_id }: { guild_id: string; channel_id: string }): VNode {
  const { name, channels } = useGuild(guild_id);
  return <>{`${nameIn(channels, channel_id)} in ${name ?? guild_id}`}</>;
}

export function ContestDialog({ onClose }: { onClose(): void }): VNode {
  const typed = useTyped({ hours: '72' });

  async function start(): Promise<void> {
    const texts = typed.filled(['theme', 'character', 'style']);
    await api.post(CONTESTS, { ...placeOf(typed), ...texts, ...contestTermsOf(typed) });
    onClose();
  }

  return (
    <Dialog title="New contest" onClose={onClose}>
      <Form action="Start the contest" onSubmit={start} onCancel={onClose}>
        <TextField label="Theme" required autofocus {...typed.bind('theme')} />
        <div class="columns">
          <PlaceFields typed={typed} />
          <ContestFields typed={typed} />
          <TextField label="Character" placeholder="Any" {...typed.bind('character')} />
          <TextField label="Style" placeholder="Any" {...typed.bind('style')} />
        </div>
      </Form>
    </Dialog>
  );
}
