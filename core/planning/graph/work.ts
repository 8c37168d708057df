import type { RenderPlan } from '../prompt/plan.js';
import { regionsOf } from './regions.js';
import { sampledSize } from './with-source.js';

const USUAL_PICTURE = 1024 * 1024 * 25;

/** How much sampling a plan takes, in pictures of 1024×1024 at 25 steps. */
export function workOf(plan: RenderPlan): number {
  const { width, height } = sampledSize(plan);
  const passes = plan.customWorkflow ? 1 : Math.max(regionsOf(plan).length, 1);
  return (width * height * plan.steps * passes) / USUAL_PICTURE;
}
