import { setTimeout as sleep } from 'node:timers/promises';
import type { CallToolResult } from '@modelcontextprotocol/server';
import { z } from 'zod';
import type { Accepted } from '../../api/routes/generate.js';
import type { JobView } from '../../api/routes/jobs.js';
import { systemClock } from '../../core/base/common/clock.js';
import { UserError } from '../../core/base/common/errors.js';
import { findInstance } from '../../core/base/home/home.js';
import { selectionSchema } from '../../core/planning/prompt/selection.js';
import { thumbnailOf } from '../../core/rendering/gallery/thumbnail.js';
import { ApiClient } from '../api-client.js';
import { answer, type Tool, tool } from './tool.js';

const POLL_MS = 250;
/** A full-size PNG would be megabytes of base64 in the model's context. */
const PICTURE_SIDE = 768;

/** Under the minute after which most clients give a call up. */
const waitSeconds = z.number().min(0).max(50).default(45).describe('How long to wait for the images');

export function generateTools(home: string): Tool<unknown>[] {
  function reach(): ApiClient {
    const instance = findInstance(home);
    if (instance) return new ApiClient(instance);
    throw new UserError('unavailable', `No Troupe is running on ${home}. Run "troupe start", or correct TROUPE_HOME.`);
  }

  return [
    tool({
      name: 'generate',
      description: 'Render a selection on the running Troupe. A job that is not done in time goes on: use get_job.',
      input: selectionSchema.extend({ wait_seconds: waitSeconds }),
      changesState: true,
      async run({ wait_seconds, ...selection }, signal) {
        const client = reach();
        const { jobs } = await client.json<Accepted>('POST', '/api/v1/generate', selection);
        return collect(
          client,
          jobs.map(({ job_id }) => job_id),
          wait_seconds,
          signal,
        );
      },
    }),
    tool({
      name: 'get_job',
      description: "A job's status and, once it is done, its image.",
      input: z.object({ id: z.string().regex(/^\w{1,40}$/), wait_seconds: waitSeconds }),
      run: ({ id, wait_seconds }, signal) => collect(reach(), [id], wait_seconds, signal),
    }),
  ];
}

async function collect(
  client: ApiClient,
  ids: string[],
  seconds: number,
  signal: AbortSignal,
): Promise<CallToolResult> {
  const deadline = systemClock.elapsed() + seconds * 1000;
  const look = (): Promise<JobView[]> => Promise.all(ids.map((id) => client.json<JobView>('GET', `/api/v1/job/${id}`)));
  let jobs = await look();
  while (
    jobs.some(({ status }) => status === 'pending' || status === 'running') &&
    systemClock.elapsed() < deadline &&
    !signal.aborted
  ) {
    await sleep(POLL_MS);
    jobs = await look();
  }
  const outcome = answer({ jobs });
  for (const { result } of jobs) {
    const picture = result && (await thumbnailOf(await client.bytes('GET', result.image_url), PICTURE_SIDE));
    if (picture) outcome.content.push({ type: 'image', mimeType: 'image/webp', data: picture.toString('base64') });
  }
  return outcome;
}
