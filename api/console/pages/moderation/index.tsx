import { useHasOpenReport } from '../../lib/reports.js';
import { Waiting } from '../../ui/layout.js';
import './moderation.css';
import type { VNode } from 'preact';
import type { AuditView } from '../../../routes/moderation.js';
import { withQuery } from '../../lib/api.js';
import { nameIn, useGuilds } from '../../lib/guilds.js';
import { usePaged } from '../../lib/load.js';
import { type PageProps, useQuery } from '../../lib/router.js';
import { Await, Empty, More, Page, Table, Tabs, Time } from '../../ui/index.js';
import { Bans } from './bans.js';
import { Characters } from './characters.js';
import { Flagged, Reports } from './reports.js';
import { type Scope, ServerFilter } from './scope.js';

const TABS = [
  { name: 'reports', label: 'Reports', View: Reports },
  { name: 'flagged', label: 'Flagged pictures', View: Flagged },
  { name: 'characters', label: "Members' characters", View: Characters },
  { name: 'bans', label: 'Bans', View: Bans },
  { name: 'audit', label: 'Audit log', View: AuditLog },
] as const;

export default function ModerationPage({ params }: PageProps): VNode {
  const [{ guild_id }] = useQuery();
  const guilds = useGuilds();
  const waiting: Record<string, boolean> = { reports: useHasOpenReport(false), flagged: useHasOpenReport(true) };
  const current = TABS.find(({ name }) => name === params.tab) ?? TABS[0];
  const tabs = TABS.map((tab) => ({
    href: withQuery(`/moderation/${tab.name}`, { guild_id }),
    label: (
      <>
        {tab.label} {waiting[tab.name] && <Waiting what="one is open" />}
      </>
    ),
    current: tab === current,
  }));
  return (
    <Page title="Moderation" lead="What was reported or flagged, who is banned, and what admins did.">
      <Tabs label="Moderation" tabs={tabs} />
      <current.View guilds={guilds} guildId={guild_id} />
    </Page>
  );
}

function AuditLog(scope: Scope): VNode {
  const entries = usePaged<AuditView>(withQuery('/api/v1/audit', { guild_id: scope.guildId }));
  return (
    <>
      <div class="toolbar">
        <ServerFilter {...scope} />
      </div>
      <Await
        of={entries}
        empty={
          <Empty icon="scroll" title="Nothing is on record">
            Refusals and admins' actions are kept here for 90 days.
          </Empty>
        }
      >
        {(rows) => (
          <div class="panel">
            <Table
              label="Audit log"
              rows={rows}
              keyOf={({ id }) => id}
              columns={{
                What: ({ text }) => text,
                Server: ({ guild_id }) => nameIn(scope.guilds, guild_id),
                When: ({ created_at }) => <Time at={created_at} />,
              }}
            />
          </div>
        )}
      </Await>
      <More of={entries} />
    </>
  );
}
