import type { StoredImage } from '../gallery/image-store.js';
import type { RenderPlan } from '../prompt/plan.js';

const STRENGTHS = { subtle: 0.35, strong: 0.65, upscale: 0.35 };
const UPSCALE_FACTOR = 2;

/** The plan for another take on `image`, which `plan` made. */
export function variationOf(
  plan: RenderPlan,
  image: StoredImage,
  degree: 'subtle' | 'strong',
  seed: string,
): RenderPlan {
  const source = { file: image.file, strength: STRENGTHS[degree], uploaded: plan.source?.uploaded ?? false };
  return { ...plan, seed, source, warnings: [] };
}

/** The plan for `image`, which `plan` made, at twice its size. */
export function upscaleOf(plan: RenderPlan, image: StoredImage): RenderPlan {
  const source = {
    file: image.file,
    strength: STRENGTHS.upscale,
    upscale: true,
    uploaded: plan.source?.uploaded ?? false,
  };
  return { ...plan, source, width: image.width * UPSCALE_FACTOR, height: image.height * UPSCALE_FACTOR, warnings: [] };
}
