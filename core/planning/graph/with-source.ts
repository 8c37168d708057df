import { placePictures } from '../../comfy/workflows/place-pictures.js';
import { hasPlaceholder } from '../../comfy/workflows/placeholders.js';
import { isClip, type PlanPicture, type RenderPlan } from '../prompt/plan.js';
import { LIMITS, type Selection } from '../prompt/selection.js';
import type { Size } from '../prompt/size.js';

/** A latent pixel covers this many. */
const LATENT_STEP = 8;

/**
 * Gives a plan its pictures, each with the role that it has in the workflow. The first one's shape is kept, unless it
 * only lends a style, or the selection gives another and there is no mask.
 */
export function withSource(
  plan: RenderPlan,
  selection: Selection,
  source: (PlanPicture & Size) | undefined,
  others: readonly PlanPicture[] = [],
): RenderPlan {
  if (!source) return plan;
  const { width: _, height: __, ...first } = source;
  const given = [first, ...others];
  const places = plan.customWorkflow ? placePictures(given, plan.customWorkflow) : [];
  const pictures = given.map((picture, index): PlanPicture => {
    const place = places[index];
    if (plan.controlNet && picture.role === 'control') return picture;
    return { ...picture, role: typeof place === 'object' && place.role !== 'mask' ? place.role : 'start' };
  });
  return { ...plan, pictures, ...(pictures[0]?.role !== 'style' && sizeFor(source, plan, selection)) };
}

function sizeFor(picture: PlanPicture & Size, plan: Size, selection: Selection): Size | undefined {
  if (picture.margins) return inShapeOf(picture.margins, plan);
  const { width, height } = picture;
  const givesShape = selection.aspect || (selection.width && selection.height);
  if (givesShape) return picture.mask ? inShapeOf(picture, plan) : undefined;
  const scale = selection.width ? selection.width / width : selection.height && selection.height / height;
  return inShapeOf(picture, scale ? { width: width * scale, height: height * scale } : plan);
}

/** The size to sample at. It is the plan's own, unless that is too small for the model. */
export function sampledSize(plan: RenderPlan): Size {
  const { width, height, samplePixels = 0, customWorkflow: workflow } = plan;
  const obeys = !workflow || (hasPlaceholder(workflow.graph, 'WIDTH') && !isClip(plan));
  return obeys && samplePixels > width * height
    ? inShapeOf(plan, { width: samplePixels, height: 1 })
    : { width, height };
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
