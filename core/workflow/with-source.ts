import type { PlanSource, RenderPlan } from '../prompt/plan.js';
import type { Selection } from '../prompt/selection.js';

/** Makes a plan start from a picture. Unless the selection gives a size, the picture's shape is kept. */
export function withSource(
  plan: RenderPlan,
  selection: Selection,
  picture: (PlanSource & { width: number; height: number }) | undefined,
): RenderPlan {
  if (!picture) return plan;
  const { width, height, ...source } = picture;
  const isSized = selection.width || selection.height || selection.aspect;
  return { ...plan, source, ...(!isSized && { width, height }) };
}
