import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { TaskView } from '../../../task-view.js';
import { api } from '../../lib/api.js';
import { hasEnded, useTask } from '../../lib/events.js';
import { count, words } from '../../lib/format.js';
import { type Page as Listed, useLoad } from '../../lib/load.js';
import { navigate, useQuery } from '../../lib/router.js';
import { Button, Icon, Page, Tabs, TaskProgress, toast } from '../../ui/index.js';
import { DraftDialog } from './drafts.js';
import { Grid } from './grid.js';
import { type KindInfo, LIBRARY, type Overview, pageOf } from './shapes.js';
import { restore } from './trash.js';

interface ShelfProps {
  info: KindInfo;
  overview: Overview;
  onRescan(overview: Overview): void;
}

const MAX_PROBLEMS = 200;

export function Shelf({ info, overview, onRescan }: ShelfProps): VNode {
  const [{ deleted }] = useQuery();
  const [isDrafting, setDrafting] = useState(false);
  const [scans, setScans] = useState(0);
  const [startedId, setStartedId] = useState<string | undefined>(undefined);
  const earlier = useLoad<Listed<TaskView>>('/api/v1/tasks').data?.items;
  const task = useTask(startedId ?? earlier?.find((each) => each.kind === 'covers' && !hasEnded(each))?.id);

  async function fillCovers(): Promise<void> {
    setStartedId((await api.post<TaskView>('/api/v1/covers/generate', { kind: info.plural })).id);
  }

  async function rescan(): Promise<void> {
    onRescan(await api.post<Overview>(`${LIBRARY}/rescan`));
    setScans(scans + 1);
    toast('The library is up to date');
  }

  const tabs = overview.kinds.map(({ plural, count: size }) => ({
    href: `/library/${plural}`,
    current: plural === info.plural,
    label: (
      <>
        {words(plural)} <small class="muted">{size.toLocaleString('en')}</small>
      </>
    ),
  }));
  return (
    <Page
      title="Library"
      actions={
        <>
          <Button icon="edit" onClick={() => setDrafting(true)}>
            Draft with the LLM
          </Button>
          <a class="button primary" href={`/library/new/${info.plural}`}>
            <Icon name="plus" />
            New<span class="library-wide">{info.kind}</span>
          </a>
        </>
      }
    >
      <div class="stack">
        <Tabs label="Kinds" tabs={tabs} />
        <div class="row">
          <Button small icon="image" disabled={task && !hasEnded(task)} onClick={fillCovers}>
            Generate missing covers
          </Button>
          <Button small icon="refresh" onClick={rescan}>
            Rescan
          </Button>
          <a class="button small quiet" href="/library/drafts">
            Drafts
          </a>
          <a class="button small quiet" href="/library/trash">
            Trash
          </a>
        </div>
        {deleted && (
          <div class="notice row between" role="status">
            The entry is in the trash.
            <Button small onClick={async () => navigate(pageOf(await restore(deleted)), { replace: true })}>
              Undo
            </Button>
          </div>
        )}
        <TaskProgress task={task} label="Missing covers" />
        <Problems problems={overview.problems} />
        <Grid key={info.kind} info={info} version={[task?.done, task?.status, scans, info.count].join()} />
      </div>
      {isDrafting && <DraftDialog info={info} onClose={() => setDrafting(false)} />}
    </Page>
  );
}

function Problems({ problems }: Pick<Overview, 'problems'>): VNode | null {
  if (problems.length === 0) return null;
  return (
    <details class="notice warn library-problems" open={problems.length <= 3}>
      <summary>{count(problems.length, 'problem')} in the library's files</summary>
      <ul>
        {problems.slice(0, MAX_PROBLEMS).map(({ file, line, cause }) => (
          <li key={file + cause}>
            <strong class="mono">{line ? `${file}:${line}` : file}</strong> {cause}
          </li>
        ))}
        {problems.length > MAX_PROBLEMS && <li>and {problems.length - MAX_PROBLEMS} more</li>}
      </ul>
    </details>
  );
}
