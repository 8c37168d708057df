import type { RenderPlan } from '../../../core/planning/prompt/plan.js';

/** A plan small enough for the real server on a CPU. */
export function smallPlan(changes: Partial<RenderPlan> = {}): RenderPlan {
  return {
    positive: 'a lighthouse at dusk',
    negative: 'blurry',
    face: '',
    hand: '',
    loras: [],
    checkpoint: 'tiny.safetensors',
    seed: '1',
    width: 64,
    height: 64,
    steps: 2,
    cfg: 4,
    sampler: 'euler',
    scheduler: 'normal',
    vae: null,
    clipSkip: null,
    vPrediction: false,
    textEncoders: null,
    workflow: null,
    pictures: [],
    entries: [],
    warnings: [],
    ...changes,
  };
}
