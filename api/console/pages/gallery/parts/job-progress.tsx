import type { VNode } from 'preact';
import { api, path } from '../../../lib/api.js';
import { hasEnded, useJob } from '../../../lib/events.js';
import { Button, Progress, StatusBadge } from '../../../ui/index.js';

interface JobProgressProps {
  label: string;
  jobId?: string;
  /** The gallery's query, to be kept when the new image is opened. */
  filters?: string;
  onEnd?(): void;
}

/** Follows a job, and then links to its image. */
export function JobProgress({ label, jobId, filters = '', onEnd }: JobProgressProps): VNode | null {
  const job = useJob(jobId, onEnd);
  if (!job) return null;
  return (
    <div class="notice stack tight">
      <div class="row between">
        <span class="row" role="status">
          {label} <StatusBadge status={job.status} />
        </span>
        {job.result && <a href={path`/gallery/${job.id}` + filters}>Open the new image</a>}
        {!hasEnded(job) && (
          <Button small onClick={() => api.delete(path`/api/v1/job/${job.id}`)}>
            Cancel
          </Button>
        )}
      </div>
      {!hasEnded(job) && <Progress value={job.progress} label={label} />}
      {job.error && <p class="problem">{job.error}</p>}
    </div>
  );
}
