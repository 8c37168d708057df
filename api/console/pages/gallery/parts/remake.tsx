import type { VNode } from 'preact';
import { api, path } from '../../../lib/api.js';
import { hasEnded, useJob } from '../../../lib/events.js';
import { Button, Progress, StatusBadge } from '../../../ui/index.js';

interface RemakeProps {
  jobId: string | undefined;
  /** The gallery's query, to be kept when the new image is opened. */
  filters?: string;
  onEnd?(): void;
}

/** Follows the job of a remake, and then links to its image. */
export function RemakeProgress({ jobId, filters = '', onEnd }: RemakeProps): VNode | null {
  const job = useJob(jobId, onEnd);
  if (!job) return null;
  return (
    <div class="notice stack tight">
      <div class="row between">
        <span class="row" role="status">
          Remake <StatusBadge status={job.status} />
        </span>
        {job.result && <a href={path`/gallery/${job.id}` + filters}>Open the new image</a>}
        {!hasEnded(job) && (
          <Button small onClick={() => api.delete(path`/api/v1/job/${job.id}`)}>
            Cancel
          </Button>
        )}
      </div>
      {!hasEnded(job) && <Progress value={job.progress} label="Remake" />}
      {job.error && <p class="problem">{job.error}</p>}
    </div>
  );
}
