import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { BanView } from '../../../routes/moderation.js';
import { api, path, withQuery } from '../../lib/api.js';
import { nameIn } from '../../lib/guilds.js';
import { usePaged } from '../../lib/load.js';
import { Await, Button, Dialog, Empty, Form, IdField, More, Table, TextField, Time } from '../../ui/index.js';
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
                Member: ({ user_id }) => user_id,
                Server: ({ guild_id }) => nameIn(guilds, guild_id),
                Reason: ({ reason }) => reason,
                By: ({ banned_by }) => banned_by,
                When: ({ created_at }) => <Time at={created_at} />,
                Actions: ({ guild_id, user_id }) => (
                  <Button
                    small
                    label={`Lift the ban of ${user_id}`}
                    onClick={() => api.delete(path`/api/v1/bans/${guild_id}/${user_id}`).then(bans.reload)}
                  >
                    Lift
                  </Button>
                ),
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
              known={guilds}
              none="Choose"
              value={draft.guild_id}
              onChange={(guild_id) => setDraft({ ...draft, guild_id })}
            />
            <TextField
              label="Member id"
              required
              autofocus
              value={draft.user_id}
              onChange={(id) => setDraft({ ...draft, user_id: id.trim() })}
            />
            <TextField
              label="Reason"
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
