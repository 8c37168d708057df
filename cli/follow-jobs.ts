import { setTimeout as sleep } from 'node:timers/promises';
import type { JobView } from '../api/routes/jobs.js';
import { writeAtomically } from '../core/base/common/atomic-write.js';
import { codeOf, UserError } from '../core/base/common/errors.js';
import { hasEnded } from '../core/base/db/job-tables.js';
import type { ApiClient } from './api-client.js';
import type { imagePaths } from './image-paths.js';
import { ProgressBar } from './progress-bar.js';
import { untilStopped } from './stop-signal.js';

const POLL_MS = 150;

export interface SavedJob extends Pick<JobView, 'id' | 'status' | 'error'> {
  file: string | null;
  seed: string;
  warnings: string[];
}

/** Follows jobs to their end under one progress bar, and saves their images. Ctrl+C cancels them. */
export async function saveImages(
  client: ApiClient,
  ids: string[],
  pathOf: ReturnType<typeof imagePaths>,
): Promise<SavedJob[]> {
  // The last first, so that none starts while the others are being cancelled.
  void untilStopped().then(() =>
    Promise.allSettled(ids.toReversed().map((id) => client.json('DELETE', `/api/v1/job/${id}`))),
  );

  const saved: SavedJob[] = [];
  const bar = new ProgressBar();
  for (const [index, id] of ids.entries()) {
    const job = await follow(client, id, (view) => bar.show((index + view.progress) / ids.length, noteOn(view)));
    const file = job.result && (await save(client, job.result.image_url, pathOf(id, index, ids.length)));
    saved.push({ id, status: job.status, error: job.error, file, seed: job.plan.seed, warnings: job.plan.warnings });
  }
  bar.end();

  return saved;
}

/** A running Troupe keeps a job until it can be rendered. One started for this command would only seem to hang. */
export async function assertCanRender(client: ApiClient, isTemporary: boolean): Promise<void> {
  const { paused, servers } = await client.json<{ paused: boolean; servers: { state: string }[] }>(
    'GET',
    '/api/v1/queue',
  );
  if (!paused && servers.some(({ state }) => state === 'idle' || state === 'busy')) return;
  const cause = paused ? 'The queue is paused.' : 'No ComfyUI server is available.';
  const fix = paused ? 'Start Troupe and resume it.' : 'Start ComfyUI, or correct COMFYUI_URL.';
  if (isTemporary) throw new UserError('unavailable', `${cause} ${fix}`);
  process.stderr.write(`${cause} The job will wait; Ctrl+C cancels it.\n`);
}

async function follow(client: ApiClient, id: string, show: (job: JobView) => void): Promise<JobView> {
  for (;;) {
    const job = await client.json<JobView>('GET', `/api/v1/job/${id}`);
    show(job);
    if (hasEnded(job)) return job;
    await sleep(POLL_MS);
  }
}

function noteOn({ position, status }: JobView): string {
  if (position === null) return status;
  return position === 0 ? 'rendering' : `queued at position ${position}`;
}

async function save(client: ApiClient, url: string, path: string): Promise<string> {
  const bytes = await client.bytes('GET', url);
  await writeAtomically(path, bytes).catch((error: unknown) => {
    throw new UserError('invalid_request', `Could not write ${path} (${codeOf(error)}). The image is kept at ${url}.`);
  });
  return path;
}
