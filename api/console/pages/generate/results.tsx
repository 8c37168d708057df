import type { VNode } from 'preact';
import { path } from '../../lib/api.js';
import { hasEnded, useJob } from '../../lib/events.js';
import { useStore } from '../../lib/store.js';
import { Button, Progress } from '../../ui/index.js';
import { cancel, jobIds } from './runs.js';

/** On a phone they lie below the form, where a new picture would go unnoticed. */
export function showResults(): void {
  requestAnimationFrame(() => document.querySelector('.generate-results li')?.scrollIntoView({ block: 'nearest' }));
}

export function Results({ onSeed }: { onSeed(seed: string): void }): VNode | null {
  const ids = useStore(jobIds);
  if (ids.length === 0) return null;
  return (
    <ul class="generate-results" aria-label="Results">
      {ids.map((id) => (
        <Result key={id} id={id} onSeed={onSeed} />
      ))}
    </ul>
  );
}

function Result({ id, onSeed }: { id: string; onSeed(seed: string): void }): VNode {
  const job = useJob(id);
  const result = job?.result;
  if (job && result) {
    return (
      <li>
        <a class="generate-frame" href={path`/gallery/${id}`} aria-label={job.label || 'Result'}>
          {result.media_type.startsWith('video/') ? (
            <video src={result.image_url} autoplay muted loop playsInline />
          ) : (
            <img src={result.image_url} alt={job.label || 'Result'} loading="lazy" />
          )}
        </a>
        <Button small kind="quiet" onClick={() => onSeed(result.seed)}>
          Keep its seed
        </Button>
      </li>
    );
  }
  if (job && hasEnded(job)) {
    return <li class={job.status === 'failed' ? 'notice bad failed' : 'notice muted'}>{job.error ?? 'Cancelled'}</li>;
  }
  const waiting = job?.position ? `Number ${job.position} in the queue` : 'Waiting';
  return (
    <li>
      <span class="generate-frame muted">
        {job?.preview_url ? (
          <img src={job.preview_url} alt="Preview" />
        ) : job?.status === 'running' ? (
          'Rendering'
        ) : (
          waiting
        )}
      </span>
      <Progress value={job?.progress ?? 0} label="Rendering" />
      <Button small kind="quiet" onClick={() => cancel(id)}>
        Cancel
      </Button>
    </li>
  );
}
