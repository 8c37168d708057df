import type { RenderPlan } from '../prompt/plan.js';
import type { GraphBuilder } from './graph-builder.js';

/** A number where JSON can carry it exactly; past that, a decimal string, which the server converts. */
export function seedInput(seed: string): number | string {
  return Number.isSafeInteger(Number(seed)) ? Number(seed) : seed;
}

/** The inputs that KSampler and FaceDetailer share. */
export function samplingInputs(builder: GraphBuilder, plan: RenderPlan): Record<string, unknown> {
  return {
    seed: seedInput(plan.seed),
    steps: plan.steps,
    cfg: plan.cfg,
    sampler_name: builder.spell(`sampler:${plan.sampler}`),
    scheduler: builder.spell(`scheduler:${plan.scheduler}`),
  };
}
