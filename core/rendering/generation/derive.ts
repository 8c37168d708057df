import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import { inShapeOf } from '../../planning/graph/with-source.js';
import type { PlanSource, RenderPlan } from '../../planning/prompt/plan.js';
import { LIMITS } from '../../planning/prompt/selection.js';
import type { Size } from '../../planning/prompt/size.js';
import type { StoredImage } from '../gallery/image-store.js';

const STRENGTHS = { subtle: 0.35, strong: 0.65, upscale: 0.35 };
const UPSCALE_FACTOR = 2;

/** The size at which an image was drawn, before any upscales. */
export function drawnSize(plan: RenderPlan): Size {
  return plan.source?.drawnAt ?? { width: plan.width, height: plan.height };
}

/** The plan for another take on `image`, which `plan` made. It needs no more memory than the first drawing did. */
export function variationOf(
  plan: RenderPlan,
  image: StoredImage,
  degree: 'subtle' | 'strong',
  seed: string,
): RenderPlan {
  const source = sourceOf(plan, image, STRENGTHS[degree]);
  return { ...plan, ...inShapeOf(image, drawnSize(plan)), seed, source, warnings: [] };
}

/** The plan for `image`, which `plan` made, at twice its size. */
export function upscaleOf(plan: RenderPlan, image: StoredImage): RenderPlan {
  const source: PlanSource = { ...sourceOf(plan, image, STRENGTHS.upscale), upscale: true, drawnAt: drawnSize(plan) };
  const size = { width: image.width * UPSCALE_FACTOR, height: image.height * UPSCALE_FACTOR };
  if (Math.max(size.width, size.height) > LIMITS.maxSide) {
    throw new UserError('too_large', phrase('upscale.tooLarge', { ...size, limit: LIMITS.maxSide }));
  }
  return { ...plan, ...size, source, warnings: [] };
}

function sourceOf(plan: RenderPlan, image: StoredImage, strength: number): PlanSource {
  if (image.width === 0) throw new UserError('invalid_request', phrase('picture.notStill'));
  return { file: image.file, strength, uploaded: plan.source?.uploaded ?? false };
}
