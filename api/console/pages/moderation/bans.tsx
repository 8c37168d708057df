import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { BanView } from '../../../routes/moderation.js';
import { api, path, withQuery } from '../../lib/api.js';
import { nameIn } from '../../lib/guilds.js';
import { usePaged } from '../../lib/load.js';
import { useName } from '../../lib/names.js';
import { Await, Button, Dialog, Empty, Form, IdField, More, Table, TextField, Time } from '../../ui/index.js';
import { Member } from '../../ui/member.js';
import { type Scope, ServerFilter } from './scope.js';

type NewBan = Pick<BanView, 'guild_id' | 'user_id' | 'reason'>;

export function Bans(scope: Scope): VNode {
  const { guilds, guildId } = scope;
  const bans = usePaged<BanView>(withQuery('/api/v1/bans', { guild_id: guildId }));
  const [draft, setDraft] = useState<NewBan | undefined>(undefined);

  async function add(): Promise<void> {
    await api.post('/api/v1/bans', draft);
    setDraft(undefined);
    bans.reload();
  }

  return (
    <>
      <div class="toolbar">
        <ServerFilter {...scope} />
        <Button
          icon="plus"
          onClick={() => setDraft({ guild_id: guildId ?? guilds[0]?.id ?? '', user_id: '', reason: '' })}
        >
          Ban a member
        </Button>
      </div>
      <Await
        of={bans}
        empty={
          <Empty icon="shield" title="Nobody is banned">
            A ban keeps a member from using Troupe in one server.
          </Empty>
        }
      >
        {(rows) => (
          <div class="panel">
            <Table
              label="Bans"
              rows={rows}
              keyOf={({ guild_id, user_id }) => `${guild_id}/${user_id}`}
              columns={{
                Member: ({ user_id }) => <Member id={user_id} />,
                Server: ({ guild_id }) => nameIn(guilds, guild_id),
                Reason: ({ reason }) => reason,
                By: ({ banned_by }) => <Member id={banned_by} />,
                When: ({ created_at }) => <Time at={created_at} />,
                Ends: ({ ends_at }) => (ends_at === null ? 'Never' : <Time at={ends_at} />),
                Actions: (ban) => <Lift ban={ban} onLifted={bans.reload} />,
              }}
            />
          </div>
        )}
      </Await>
      <More of={bans} />
      {draft && (
        <Dialog title="Ban a member" onClose={() => setDraft(undefined)}>
          <Form action="Ban" onSubmit={add}>
            <IdField
              label="Server"
              name="guild_id"
              known={guilds}
              none="Choose"
              value={draft.guild_id}
              onChange={(guild_id) => setDraft({ ...draft, guild_id })}
            />
            <TextField
              label="Member id"
              name="user_id"
              required
              autofocus
              value={draft.user_id}
              onChange={(id) => setDraft({ ...draft, user_id: id.trim() })}
            />
            <TextField
              label="Reason"
              name="reason"
              hint="Their unfinished jobs in this server are cancelled."
              value={draft.reason}
              onChange={(reason) => setDraft({ ...draft, reason })}
            />
          </Form>
        </Dialog>
      )}
    </>
  );
}

function Lift({ ban: { guild_id, user_id }, onLifted }: { ban: BanView; onLifted(): void }): VNode {
  const lift = (): Promise<void> => api.delete(path`/api/v1/bans/${guild_id}/${user_id}`).then(onLifted);
  return (
    <Button small label={`Lift the ban of ${useName(user_id)}`} onClick={lift}>
      Lift
    </Button>
  );
}
