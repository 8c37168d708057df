import fc from 'fast-check';
import { atLeast } from '../report.js';
import { sample, withStage } from '../stage.js';
import { SMALL, spanOf, takeRuns } from '../workload.js';

const JOBS_BY_CHECKPOINT = { alpha: 24, beta: 18, gamma: 12, delta: 6 };
const MEMBERS = 12;
const ROUNDS = 3;
const UNIT_MS = 15;
const JOBS = Object.entries(JOBS_BY_CHECKPOINT).flatMap(([checkpoint, count]) => Array(count).fill(checkpoint));
const ARRIVALS = fc.sample(fc.shuffledSubarray(JOBS, { minLength: JOBS.length }), {
  seed: 1,
  numRuns: ROUNDS,
  unbiased: true,
});

function renderAll(env) {
  const checkpoints = Object.keys(JOBS_BY_CHECKPOINT).map((name) => `${name}.safetensors`);
  return withStage({ comfy: { checkpoints, loadMs: 8 * UNIT_MS, renderMs: 6 * UNIT_MS }, env }, (parts) => {
    const { discord, troupe } = parts;
    const members = Array.from({ length: MEMBERS }, () => discord.addMember());
    return sample(ROUNDS, async (round) => {
      await troupe.post('/api/v1/queue/pause');
      for (const [index, checkpoint] of ARRIVALS[round].entries()) {
        await discord.slash('imagine', { ...SMALL, checkpoint }, { member: members[index % MEMBERS] }).acknowledged();
      }
      await troupe.post('/api/v1/queue/resume');
      const runs = await takeRuns(parts, JOBS.length);
      return { ms: spanOf(runs), loads: runs.filter(({ loadedModel }) => loadedModel).length };
    });
  });
}

export async function* affinity() {
  // Renders are scaled down to a fraction of a second and the pixel check is not, so with it the CPU sets the pace.
  for (const check of ['off', 'on']) {
    // The members ask in rotation, so taking turns without passing anybody over is first-come order.
    const firstCome = await renderAll({ TROUPE_PIXEL_CHECK: check, TROUPE_MAX_PASSES: '0' });
    const ours = await renderAll({ TROUPE_PIXEL_CHECK: check });
    const measure = `60 jobs, 12 members, 4 checkpoints, pixel check ${check}`;
    yield { measure: `${measure}: model loads in first-come order`, samples: firstCome.map(({ loads }) => loads) };
    yield { measure: `${measure}: model loads on Troupe`, samples: ours.map(({ loads }) => loads) };
    const samples = ours.map(({ ms }, round) => firstCome[round].ms / ms);
    yield { measure: `${measure}: throughput against first-come`, samples, unit: '×', target: atLeast(1.5) };
  }
}
