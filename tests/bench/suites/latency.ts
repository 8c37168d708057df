import { raceBareClient } from '../race.js';
import { atMost } from '../report.js';
import { withStage } from '../stage.js';
import { IMAGE_BYTES } from '../workload.js';

export async function* latency() {
  const race = {
    label: '1 s render',
    options: { prompt: 'a lighthouse' },
    rounds: 7,
    delays: [0, 100],
    target: atMost(1.1),
  };
  yield* await withStage({ comfy: { renderMs: 1000, imageBytes: IMAGE_BYTES } }, (parts) =>
    raceBareClient(parts, race),
  );
}
