import { realComfyAvailable, startRealComfy, TINY_SIZE } from '../../rig/comfy/real/server.js';
import { raceBareClient } from '../race.js';
import { withStage } from '../stage.js';

export async function* realComfyui() {
  if (!realComfyAvailable()) return;
  const options = { prompt: 'a lighthouse', checkpoint: 'tiny', width: 64, height: 64, steps: 4 };
  // No target: the render's own time varies by more than the margin.
  const race = { label: 'real ComfyUI on the CPU', options, rounds: 7, delays: [0, 100] };
  const comfy = await startRealComfy();
  try {
    yield* await withStage({ comfy, library: TINY_SIZE }, (parts) => raceBareClient(parts, race));
  } finally {
    await comfy.stop();
  }
}
