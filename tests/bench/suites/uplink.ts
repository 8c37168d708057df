import { atMost } from '../report.js';
import { withStage } from '../stage.js';

const RESULTS = 16;
const BYTES = 8_000_000;
const MBITS = 8;

/** Results that all fall due at one moment. */
export async function* uplink() {
  const stage = { comfy: { imageBytes: BYTES }, discord: { uplinkMbits: MBITS }, env: { TROUPE_POST_FORMAT: 'png' } };
  const seconds = await withStage(stage, async ({ discord, comfy }) => {
    comfy.hold();
    const orders = Array.from({ length: RESULTS }, () =>
      discord.slash('imagine', { prompt: 'a mill' }, { member: discord.addMember() }),
    );
    await Promise.all(orders.map((order) => order.acknowledged()));
    const start = performance.now();
    comfy.release();
    return Promise.all(orders.map((order) => order.image().then(() => (performance.now() - start) / 1000)));
  });
  const measure = `${RESULTS} results of 8 MB at ${MBITS} Mbit/s`;
  const ofTheLine = (RESULTS * BYTES * 8) / (MBITS * 1e6);
  yield { measure: `${measure}: the first`, samples: [Math.min(...seconds)], unit: 's', target: atMost(20) };
  yield {
    measure: `${measure}: the last, against the line`,
    samples: [Math.max(...seconds) / ofTheLine],
    unit: '×',
    target: atMost(1.15),
  };
}
