import { raceBareClient } from '../race.js';
import { atMost } from '../report.js';
import { withStage } from '../stage.js';
import { illustration } from '../workload.js';

export async function* latency() {
  const comfy = { renderMs: 1000, picture: illustration() };
  const race = { options: { prompt: 'a lighthouse' }, rounds: 7 };
  yield* await withStage({ comfy, discord: { uplinkMbits: 10 } }, (parts) =>
    raceBareClient(parts, { ...race, label: '1 s render, 10 Mbit/s', delays: [100], target: atMost(0.65) }),
  );
  yield* await withStage({ comfy, env: { TROUPE_PIXEL_CHECK: 'off' } }, (parts) =>
    raceBareClient(parts, { ...race, label: '1 s render, endless line', delays: [0, 100], target: atMost(1.05) }),
  );
}
