import { atLeast } from '../report.js';
import { sample, withStage } from '../stage.js';
import { IMAGE_BYTES, renderBacklog, spanOf } from '../workload.js';

const JOBS_PER_SERVER = 10;

function imagesPerSecond(count) {
  const comfy = Array(count).fill({ renderMs: 500, imageBytes: IMAGE_BYTES });
  return withStage({ comfy, discord: false }, (parts) =>
    sample(3, async () => {
      const runs = await renderBacklog(parts, count * JOBS_PER_SERVER);
      return (1000 * runs.length) / spanOf(runs);
    }),
  );
}

export async function* servers() {
  const one = await imagesPerSecond(1);
  const four = await imagesPerSecond(4);
  yield { measure: 'Throughput of 1 server', samples: one, unit: 'images/s' };
  yield { measure: 'Throughput of 4 servers', samples: four, unit: 'images/s' };
  const samples = four.map((rate, round) => rate / one[round]);
  yield { measure: '4 servers against 1', samples, unit: '×', target: atLeast(3.8) };
}
