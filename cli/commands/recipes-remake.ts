import { setTimeout as sleep } from 'node:timers/promises';
import type { JobView } from '../../api/routes/jobs.js';
import type { Remade } from '../../api/routes/recipes/views.js';
import { writeAtomically } from '../../core/common/atomic-write.js';
import { codeOf, UserError } from '../../core/common/errors.js';
import type { Settings } from '../../core/settings/schema.js';
import type { ApiClient } from '../api-client.js';
import { imagePaths } from '../image-paths.js';
import type { JsonFlag } from '../output.js';
import { ProgressBar } from '../progress-bar.js';
import { untilStopped } from '../stop-signal.js';
import { fileNamed, printable, RECIPES, reportLines, withInstance } from './recipes-shared.js';

const POLL_MS = 150;

export async function remakeRecipe(
  settings: Settings,
  recipe: string,
  flags: JsonFlag & { output?: string },
): Promise<void> {
  const pathOf = imagePaths(flags.output);
  const given = await fileNamed(recipe);
  await withInstance(settings, async ({ client, isTemporary }) => {
    if (isTemporary && (await client.json<{ paused: boolean }>('GET', '/api/v1/queue')).paused) {
      throw new UserError('unavailable', 'The queue is paused. Start Troupe and resume it.');
    }
    const { jobs, notes } = await client.json<Remade>('POST', `${RECIPES}${given ? '' : `/${recipe}`}/remake`, given);
    for (const note of notes) process.stderr.write(`${printable(note)}\n`);
    const { id, status, error, result, plan } = await ended(client, `/api/v1/job/${jobs[0]?.job_id}`);
    if (!result) throw new UserError('unavailable', error ?? `The job was ${status}.`);
    const file = pathOf(id, 0, 1);
    await writeAtomically(file, await client.bytes('GET', result.image_url)).catch((cause: unknown) => {
      const kept = `The image is kept at ${result.image_url}.`;
      throw new UserError('invalid_request', `Could not write ${file} (${codeOf(cause)}). ${kept}`);
    });
    reportLines(flags, { id, file, seed: plan.seed, notes }, [`${file} (seed ${plan.seed})`]);
  });
}

async function ended(client: ApiClient, path: string): Promise<JobView> {
  void untilStopped().then(() => client.json('DELETE', path).catch(() => undefined));
  const bar = new ProgressBar();
  try {
    for (; ; await sleep(POLL_MS)) {
      const job = await client.json<JobView>('GET', path);
      if (job.status !== 'pending' && job.status !== 'running') return job;
      bar.show(job.progress, job.status);
    }
  } finally {
    bar.end();
  }
}
