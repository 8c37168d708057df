import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import { isSubject } from '../../comfy/workflows/place-pictures.js';
import { inShapeOf } from '../../planning/graph/with-source.js';
import type { PlanPicture, RenderPlan } from '../../planning/prompt/plan.js';
import { LIMITS } from '../../planning/prompt/selection.js';
import type { Size } from '../../planning/prompt/size.js';
import type { StoredImage } from '../gallery/image-store.js';

const STRENGTHS = { subtle: 0.35, strong: 0.65, upscale: 0.35 };
const UPSCALE_FACTOR = 2;

/** The size at which an image was drawn, before any upscales. */
export function drawnSize(plan: RenderPlan): Size {
  return plan.pictures[0]?.drawnAt ?? { width: plan.width, height: plan.height };
}

/** Running a step's own workflow on its result would take the step a second time. */
export function canVary({ step, customWorkflow }: RenderPlan): boolean {
  return !step || !customWorkflow || customWorkflow.purpose === 'draw';
}

/** The plan for another take on `image`, which `plan` made. It needs no more memory than the first drawing did. */
export function variationOf(
  plan: RenderPlan,
  image: StoredImage,
  degree: 'subtle' | 'strong',
  seed: string,
): RenderPlan {
  // The image takes the place of the picture that it was made from. Those that guided it guide again.
  const guides = plan.pictures.filter(({ role }, index) => index > 0 || !isSubject(role));
  const pictures = [sourceOf(plan, image, STRENGTHS[degree]), ...guides];
  if (!canVary(plan)) throw new UserError('invalid_request', phrase('step.cannotVary'));
  return { ...plan, ...inShapeOf(image, drawnSize(plan)), seed, pictures, expression: undefined, warnings: [] };
}

/** The plan for `image`, which `plan` made, at twice its size. */
export function upscaleOf(plan: RenderPlan, image: StoredImage): RenderPlan {
  const source: PlanPicture = { ...sourceOf(plan, image, STRENGTHS.upscale), upscale: true, drawnAt: drawnSize(plan) };
  const size = { width: image.width * UPSCALE_FACTOR, height: image.height * UPSCALE_FACTOR };
  if (Math.max(size.width, size.height) > LIMITS.maxSide) {
    throw new UserError('too_large', phrase('upscale.tooLarge', { ...size, limit: LIMITS.maxSide }));
  }
  return { ...plan, ...size, pictures: [source], expression: undefined, warnings: [] };
}

function sourceOf(plan: RenderPlan, image: StoredImage, strength: number): PlanPicture {
  if (image.width === 0) throw new UserError('invalid_request', phrase('picture.notStill'));
  // The plan's own words are judged again with it.
  const signs = [...new Set(plan.pictures.flatMap((picture) => picture.signs ?? []))];
  return {
    role: 'start',
    file: image.file,
    strength,
    uploaded: plan.pictures.some(({ uploaded }) => uploaded),
    ...(signs.length > 0 && { signs }),
  };
}
