import { readFileSync } from 'node:fs';
import { sharedData } from '../rig/shared-data.js';

/** A real illustration of about 2 MB. Noise would not shrink as pictures do. */
export const illustration = () => readFileSync(sharedData('images/comfyui/comfyui-rgthree.png'));

/** What an SDXL picture weighs. */
export const IMAGE_BYTES = 1_500_000;
export const SMALL = { prompt: 'a lighthouse', width: 64, height: 64 };

/** Queues `count` images over HTTP and resolves once all are rendered. Returns the runs that they caused. */
export async function renderBacklog({ troupe, comfys }, count, selection = { prompt: 'a lighthouse' }) {
  for (let left = count; left > 0; left -= 20) await troupe.generate({ ...selection, count: Math.min(left, 20) });
  return takeRuns({ troupe, comfys }, count);
}

/** Waits for `count` runs, and for the queue to empty, then clears the servers' logs for the next round. */
export async function takeRuns({ troupe, comfys }, count) {
  const runs = () => comfys.flatMap((comfy) => comfy.runs).filter(({ outcome }) => outcome === 'success');
  await troupe.program.until(`${count} renders`, () => runs().length >= count);
  await emptied(troupe);
  const taken = runs();
  for (const comfy of comfys) comfy.forget();
  return taken;
}

export function emptied(troupe) {
  return troupe.program.until(
    'an empty queue',
    async () => (await troupe.get('/api/v1/queue')).body.items.length === 0,
  );
}

/** From the first start to the last end, by the servers' own clocks. */
export function spanOf(runs) {
  return Math.max(...runs.map(({ endedAt }) => endedAt)) - Math.min(...runs.map(({ startedAt }) => startedAt));
}
