import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Accepted } from '../../../routes/generate.js';
import { api } from '../../lib/api.js';
import { useJob } from '../../lib/events.js';
import { Button, Dialog } from '../../ui/index.js';
import { JobProgress, Picture } from '../gallery/parts/index.js';

const SAMPLE = 'a red kite above a harbour at dawn';

interface TryProps {
  name: string;
  /** A model's file or a workflow's id. */
  selection: { checkpoint: string } | { workflow: string };
  text?: string;
  onClose?(): void;
}

/** Renders a sample, and shows it. */
export function TryButton({ name, selection, text, onClose }: TryProps): VNode {
  const [jobId, setJobId] = useState<string | undefined>(undefined);

  async function start(): Promise<void> {
    setJobId((await api.post<Accepted>('/api/v1/generate', { ...selection, prompt: SAMPLE })).jobs[0]?.job_id);
  }

  function close(): void {
    setJobId(undefined);
    onClose?.();
  }

  return (
    <>
      <Button small icon="spark" label={text ? undefined : `Try ${name}`} onClick={start}>
        {text ?? 'Try'}
      </Button>
      {jobId && (
        <Dialog title={name} onClose={close}>
          <Sample jobId={jobId} />
        </Dialog>
      )}
    </>
  );
}

function Sample({ jobId }: { jobId: string }): VNode {
  const result = useJob(jobId)?.result;
  return (
    <>
      <p class="muted">"{SAMPLE}"</p>
      {result && (
        <Picture id={jobId} title={SAMPLE} src={result.image_url} isVideo={result.media_type.startsWith('video/')} />
      )}
      <JobProgress label="Sample" jobId={jobId} />
    </>
  );
}
