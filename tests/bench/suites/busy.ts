import { atLeast } from '../report.js';
import { sample, withStage } from '../stage.js';
import { IMAGE_BYTES, spanOf, takeRuns } from '../workload.js';

const RENDER_MS = 1000;
const JOBS = 8;

export async function* busy() {
  const samples = await withStage({ comfy: { renderMs: RENDER_MS, imageBytes: IMAGE_BYTES } }, (parts) =>
    sample(3, async () => {
      const asked = Array.from({ length: JOBS }, () => parts.discord.slash('imagine', { prompt: 'a lighthouse' }));
      await Promise.all(asked.map((interaction) => interaction.image()));
      // The nominal time, so that a server that ran late counts as idle and not as busy.
      return (100 * JOBS * RENDER_MS) / spanOf(await takeRuns(parts, JOBS));
    }),
  );
  yield { measure: 'GPU busy share under a backlog of 1 s renders', samples, unit: '%', target: atLeast(98) };
}
