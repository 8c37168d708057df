import { rebase } from './rebase.js';
import './settings.css';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SettingsView } from '../../../routes/settings.js';
import { api, path } from '../../lib/api.js';
import { nameIn, useGuild, useGuilds } from '../../lib/guilds.js';
import { useLoad, usePaged } from '../../lib/load.js';
import { navigate, type PageProps, useLeaveGuard } from '../../lib/router.js';
import { Await, Empty, Form, More, Page, Panel, Table, TextField, toast } from '../../ui/index.js';
import { SettingsPanels } from './panels.js';

export default function SettingsPage({ params: { guild } }: PageProps): VNode {
  return guild ? <Settings key={guild} id={guild} /> : <Servers />;
}

function Servers(): VNode {
  const guilds = useGuilds();
  const stored = usePaged<{ guild_id: string }>('/api/v1/settings');
  const ids = stored.data && [
    ...new Set([...guilds.map(({ id }) => id), ...stored.data.map(({ guild_id }) => guild_id)]),
  ];
  const [typed, setTyped] = useState('');
  return (
    <Page title="Server settings" lead="What each Discord server may use, and how much.">
      <Await
        of={{ ...stored, data: ids }}
        empty={
          <Empty icon="sliders" title="No servers yet">
            Invite the bot from <a href="/">Home</a>.
          </Empty>
        }
      >
        {(rows) => (
          <div class="panel">
            <Table
              label="Servers"
              rows={rows}
              keyOf={(id) => id}
              columns={{
                Server: (id) => <a href={path`/settings/${id}`}>{nameIn(guilds, id)}</a>,
                Id: (id) => <code>{id}</code>,
              }}
            />
          </div>
        )}
      </Await>
      <More of={stored} />
      <Panel title="Another server">
        <Form action="Open" onSubmit={async () => navigate(path`/settings/${typed.trim()}`)}>
          <TextField
            label="Server id"
            hint="Set a server up before the bot joins it."
            required
            value={typed}
            onChange={setTyped}
          />
        </Form>
      </Panel>
    </Page>
  );
}

function Settings({ id }: { id: string }): VNode {
  const url = path`/api/v1/settings/${id}`;
  const saved = useLoad<SettingsView>(url);
  const guild = useGuild(id);
  // Only what was touched is sent, so that an admin's change in Discord meanwhile is kept.
  const [changes, setChanges] = useState<Partial<SettingsView>>({});
  const isDirty = Object.keys(changes).length > 0;
  useLeaveGuard(isDirty);

  async function save(): Promise<void> {
    const now = await api.get<SettingsView>(url);
    saved.set(await api.patch<SettingsView>(url, rebase(changes, saved.data ?? now, now)));
    setChanges((last) => (last === changes ? {} : last));
    toast('Settings saved.');
  }

  return (
    <Page title={guild.name ?? `Server ${id}`} back={{ href: '/settings', label: 'Server settings' }}>
      <Await of={saved}>
        {(settings) => (
          <div class={isDirty ? 'settings-form dirty' : 'settings-form'}>
            <Form action="Save" onSubmit={save} onCancel={isDirty ? () => setChanges({}) : undefined}>
              <SettingsPanels
                {...guild}
                settings={{ ...settings, ...changes }}
                onChange={(change) => setChanges((last) => ({ ...last, ...change }))}
              />
            </Form>
          </div>
        )}
      </Await>
    </Page>
  );
}
