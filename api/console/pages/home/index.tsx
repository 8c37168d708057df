import './home.css';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { QueueView } from '../../../routes/queue.js';
import type { StatusView } from '../../../routes/status.js';
import { hasEnded, useEvents } from '../../lib/events.js';
import { useLoad } from '../../lib/load.js';
import { Await, Page, Time } from '../../ui/index.js';
import { Checklist } from './checklist.js';
import { History } from './history.js';
import { Queue } from './queue.js';
import { Servers } from './servers.js';

const JOBS_SHOWN = 8;

export default function HomePage(): VNode {
  const status = useLoad<StatusView>('/api/v1/status', { everyMs: 5000 });
  const queue = useLoad<QueueView>(`/api/v1/queue?limit=${JOBS_SHOWN}`, { everyMs: 2000 });
  const soon = useRef<ReturnType<typeof setTimeout> | undefined>(undefined);
  useEffect(() => () => clearTimeout(soon.current), []);
  useEvents('job', (job) => {
    if (soon.current || (job.position === 0 && job.progress > 0 && !hasEnded(job))) return;
    // One finished image moves every job in the line, and they should cost one request between them.
    soon.current = setTimeout(() => {
      soon.current = undefined;
      queue.reload();
    }, 250);
  });

  const lead = status.data && (
    <>
      Troupe {status.data.version}, started <Time at={status.data.started_at} />
    </>
  );
  return (
    <Page title="Home" lead={lead}>
      <Await of={{ ...queue, error: queue.error ?? status.error, data: status.data && queue.data }}>
        {(line) =>
          status.data && (
            <>
              <Checklist status={status.data} />
              <Servers discord={status.data.discord} servers={line.servers} onChange={queue.reload} />
              <Queue queue={line} onChange={queue.reload} />
              <History isIdle={line.items.length === 0} />
            </>
          )
        }
      </Await>
    </Page>
  );
}
