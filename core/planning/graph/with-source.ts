import type { PlanSource, RenderPlan } from '../prompt/plan.js';
import { LIMITS, type Selection } from '../prompt/selection.js';
import type { Size } from '../prompt/size.js';

/** A latent pixel covers this many. */
const LATENT_STEP = 8;

/** Makes a plan start from a picture. Its shape is kept, unless the selection gives another and there is no mask. */
export function withSource(
  plan: RenderPlan,
  selection: Selection,
  picture: (PlanSource & Size) | undefined,
): RenderPlan {
  if (!picture) return plan;
  const { width: _, height: __, ...source } = picture;
  return { ...plan, source, ...sizeFor(picture, plan, selection) };
}

function sizeFor(picture: PlanSource & Size, plan: Size, selection: Selection): Size | undefined {
  const { width, height } = picture;
  const givesShape = selection.aspect || (selection.width && selection.height);
  if (givesShape) return picture.mask ? inShapeOf(picture, plan) : undefined;
  const scale = selection.width ? selection.width / width : selection.height && selection.height / height;
  return inShapeOf(picture, scale ? { width: width * scale, height: height * scale } : plan);
}

/** A size that can be rendered, with the proportions of `shape` and about as many pixels as `area`. */
export function inShapeOf(shape: Size, area: Size): Size {
  const scale = Math.min(
    Math.sqrt((area.width * area.height) / (shape.width * shape.height)),
    LIMITS.maxSide / Math.max(shape.width, shape.height),
  );
  return onLatentGrid({ width: shape.width * scale, height: shape.height * scale });
}

export function onLatentGrid({ width, height }: Size): Size {
  const snap = (side: number): number => Math.max(Math.round(side / LATENT_STEP) * LATENT_STEP, LIMITS.minSide);
  return { width: snap(width), height: snap(height) };
}
