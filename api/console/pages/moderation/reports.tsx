import type { VNode } from 'preact';
import type { GalleryImageView } from '../../../routes/gallery.js';
import type { ReportView } from '../../../routes/moderation.js';
import { ApiError, api, path, withQuery } from '../../lib/api.js';
import { words } from '../../lib/format.js';
import { nameIn } from '../../lib/guilds.js';
import { useLoad, usePaged } from '../../lib/load.js';
import { noteDecision } from '../../lib/reports.js';
import { useQuery } from '../../lib/router.js';
import { Await, Badge, Button, confirmAction, Empty, Member, More, Select, Table, Time } from '../../ui/index.js';
import { Picture } from '../gallery/parts/index.js';
import { type Scope, ServerFilter } from './scope.js';

type Verdict = ReportView['verdicts'][number];

const STATUSES: ReportView['status'][] = ['open', 'removed', 'banned', 'released', 'dismissed'];
const VERDICTS: Verdict[] = ['dismiss', 'release', 'remove', 'ban'];
const DELETED =
  'The image is deleted for good, and its posts are taken down. One that was made in another server only leaves this one.';
const QUESTIONS = {
  remove: { title: 'Remove the image?', text: DELETED, action: 'Delete the image' },
  ban: {
    title: 'Ban its maker?',
    text: `Its maker can no longer use Troupe in this server. ${DELETED}`,
    action: 'Ban the member',
  },
  release: {
    title: 'Release the image?',
    text: 'It is posted like any other, with no spoiler.',
    action: 'Release the image',
  },
  dismiss: undefined,
};

export function Flagged(scope: Scope): VNode {
  return <Reports {...scope} flagged />;
}

/** Members' reports, or the pixel check's. */
export function Reports({ flagged = false, ...scope }: Scope & { flagged?: boolean }): VNode {
  const [{ status = '' }, setQuery] = useQuery();
  const url = withQuery('/api/v1/reports', { guild_id: scope.guildId, status, flagged });
  const reports = usePaged<ReportView>(url, { everyMs: 15_000 });

  async function decide({ id }: ReportView, verdict: Verdict): Promise<void> {
    const question = QUESTIONS[verdict];
    if (question && !(await confirmAction(question))) return;
    await api.post(path`/api/v1/reports/${id}/${verdict}`).finally(reports.reload);
    noteDecision();
  }

  const actions = (report: ReportView): VNode[] =>
    VERDICTS.filter((verdict) => report.verdicts.includes(verdict)).map((verdict) => (
      <Button key={verdict} small kind={verdict === 'ban' ? 'danger' : 'plain'} onClick={() => decide(report, verdict)}>
        {words(verdict)}
      </Button>
    ));
  const empty = flagged ? (
    <Empty icon="shield" title="Nothing is flagged">
      What the picture check doubts or withholds appears here.
    </Empty>
  ) : (
    <Empty icon="shield" title="No reports">
      Members report an image from its menu.
    </Empty>
  );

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
      <Await of={reports} empty={empty}>
        {(rows) => (
          <div class="panel">
            <Table
              label="Reports"
              rows={rows}
              keyOf={({ id }) => id}
              columns={{
                Image: (report) => <Reported key={report.status} report={report} />,
                Reason: ({ reason, reporter_id, created_at }) => (
                  <>
                    <p>{reason}</p>
                    <small class="muted">
                      <Member id={reporter_id} />, <Time at={created_at} />
                    </small>
                  </>
                ),
                'Made by': ({ owner_id }) => owner_id && <Member id={owner_id} />,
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

function Reported({ report: { image_id: id } }: { report: ReportView }): VNode {
  const { data, error } = useLoad<GalleryImageView>(path`/api/v1/gallery/${id}`);
  if (error instanceof ApiError && error.status === 404) return <>Deleted</>;
  return (
    <div class="moderation-picture">
      {data && (
        <Picture
          id={id}
          title={data.label}
          src={data.thumbnail_url ?? data.image_url}
          isVideo={!data.thumbnail_url}
          veil="Blurred"
        />
      )}
      <a href={path`/gallery/${id}`}>Open</a>
    </div>
  );
}
