import { simulateHour } from '../../core/rendering/queue/gpu-time.js';
import { atLeast, atMost, under } from '../report.js';
import { withStage } from '../stage.js';

const SEEDS = [1, 2, 3, 4, 5, 6, 7];
const RENDER_MS = { 'alpha.safetensors': 100, 'beta.safetensors': 1500 };

/** How far the wait that is shown for each job of a mixed line is from the one that follows. */
async function waitErrors({ troupe }) {
  const order = (checkpoint, count) => troupe.generate({ prompt: 'a mill', checkpoint, count });
  for (const checkpoint of ['alpha', 'beta']) await troupe.job((await order(checkpoint, 10)).at(-1));
  await troupe.post('/api/v1/queue/pause');
  const queue = async (checkpoint, count) =>
    (await troupe.post('/api/v1/generate', { prompt: 'a mill', checkpoint, count })).body.jobs;
  const jobs = [
    ...(await queue('beta', 2)),
    ...(await queue('alpha', 6)),
    ...(await queue('beta', 2)),
    ...(await queue('alpha', 4)),
  ];
  await troupe.post('/api/v1/queue/resume');
  return Promise.all(
    jobs.map(async ({ job_id }) => {
      const shown = (await troupe.get(`/api/v1/job/${job_id}`)).body.wait_ms;
      const start = performance.now();
      await troupe.job(job_id);
      return Math.abs(shown / (performance.now() - start) - 1) * 100;
    }),
  );
}

export async function* gpuTime() {
  const pairs = SEEDS.map((seed) => [simulateHour(seed), simulateHour(seed, { byJob: true })]);
  const ratios = (key) => pairs.map(([ours, byJob]) => ours[key] / byJob[key]);
  const measure = '2 s pictures among 60 s clips';
  yield {
    measure: `${measure}: mean wait with turns by job`,
    samples: pairs.map(([, byJob]) => byJob.meanWaitMs / 1000),
    unit: 's',
  };
  yield {
    measure: `${measure}: mean wait against that`,
    samples: ratios('meanWaitMs'),
    unit: '×',
    target: atMost(1 / 3),
  };
  yield { measure: `${measure}: jobs done against that`, samples: ratios('jobs'), unit: '×', target: atLeast(1) };
  const comfy = { renderMs: (graph) => RENDER_MS[graph.checkpoint.inputs.ckpt_name] };
  yield {
    measure: 'Error of the wait shown',
    samples: await withStage({ comfy, discord: false }, waitErrors),
    unit: '%',
    target: under(15),
  };
}
