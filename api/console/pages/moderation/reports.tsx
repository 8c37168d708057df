import type { VNode } from 'preact';
import type { ReportView } from '../../../routes/moderation.js';
import { api, path, withQuery } from '../../lib/api.js';
import { words } from '../../lib/format.js';
import { nameIn } from '../../lib/guilds.js';
import { usePaged } from '../../lib/load.js';
import { useQuery } from '../../lib/router.js';
import { Await, Badge, Button, confirmAction, Empty, More, Select, Table, Time } from '../../ui/index.js';
import { type Scope, ServerFilter } from './scope.js';

const STATUSES: ReportView['status'][] = ['open', 'removed', 'banned', 'dismissed'];
const QUESTIONS = {
  remove: { title: 'Remove the image?', text: 'It is taken down from this server.', action: 'Remove the image' },
  ban: {
    title: 'Ban its maker?',
    text: 'The image is taken down, and its maker can no longer use Troupe in this server.',
    action: 'Ban the member',
  },
  dismiss: undefined,
};

export function Reports(scope: Scope): VNode {
  const [{ status = '' }, setQuery] = useQuery();
  const reports = usePaged<ReportView>(withQuery('/api/v1/reports', { guild_id: scope.guildId, status }), {
    everyMs: 15_000,
  });

  async function decide({ id }: ReportView, verdict: keyof typeof QUESTIONS): Promise<void> {
    const question = QUESTIONS[verdict];
    if (question && !(await confirmAction(question))) return;
    await api.post(path`/api/v1/reports/${id}/${verdict}`).finally(reports.reload);
  }

  const actions = (report: ReportView): VNode => {
    const isOpen = report.status === 'open';
    const canBan = (isOpen || report.status === 'removed') && report.guild_id && report.owner_id;
    return (
      <>
        {isOpen && (
          <Button small onClick={() => decide(report, 'dismiss')}>
            Dismiss
          </Button>
        )}
        {isOpen && (
          <Button small onClick={() => decide(report, 'remove')}>
            Remove
          </Button>
        )}
        {canBan && (
          <Button small kind="danger" onClick={() => decide(report, 'ban')}>
            Ban
          </Button>
        )}
      </>
    );
  };

  return (
    <>
      <div class="toolbar">
        <ServerFilter {...scope} />
        <Select
          label="Status"
          options={['', ...STATUSES].map((value) => ({ value, label: words(value || 'any') }))}
          value={status}
          onChange={(value) => setQuery({ status: value })}
        />
      </div>
      <Await
        of={reports}
        empty={
          <Empty icon="shield" title="No reports">
            Members report an image from its message's Apps menu.
          </Empty>
        }
      >
        {(rows) => (
          <div class="panel">
            <Table
              label="Reports"
              rows={rows}
              keyOf={({ id }) => id}
              columns={{
                Reason: ({ reason, reporter_id, created_at }) => (
                  <>
                    <p>{reason}</p>
                    <small class="muted">
                      From {reporter_id}, <Time at={created_at} />
                    </small>
                  </>
                ),
                Image: ({ image_id, owner_id, status: state }) => (
                  <>
                    <p>
                      {state === 'open' || state === 'dismissed' ? (
                        <a href={path`/gallery/${image_id}`}>View</a>
                      ) : (
                        'Taken down'
                      )}
                    </p>
                    {owner_id && <small class="muted">By {owner_id}</small>}
                  </>
                ),
                Server: ({ guild_id }) => nameIn(scope.guilds, guild_id),
                Status: (report) => (
                  <Badge tone={report.status === 'open' ? 'warn' : 'neutral'}>{words(report.status)}</Badge>
                ),
                Actions: actions,
              }}
            />
          </div>
        )}
      </Await>
      <More of={reports} />
    </>
  );
}
