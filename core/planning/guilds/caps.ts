import { UserError } from '../../base/common/errors.js';
import { phrase, type Sentence } from '../../base/i18n/phrases.js';
import { hasPlaceholder, type Placeholder } from '../../comfy/workflows/placeholders.js';
import { isSet, type RenderPlan } from '../prompt/plan.js';
import { LIMITS, type Selection } from '../prompt/selection.js';
import type { Size } from '../prompt/size.js';
import type { GuildSettings } from './settings-schema.js';

const LATENT_STEP = 8;

/** Lowers what the member left to a checkpoint, a workflow or a preset, where the workflow has a place for it. */
export function fitToCaps(draft: RenderPlan, selection: Selection, caps: GuildSettings): RenderPlan {
  const plan = (draft.samplePixels ?? 0) > caps.max_pixels ? { ...draft, samplePixels: caps.max_pixels } : draft;
  const obeys = (name: Placeholder): boolean => !plan.customWorkflow || hasPlaceholder(plan.customWorkflow.graph, name);
  const isTooLarge =
    !selection.width && !selection.height && plan.width * plan.height > caps.max_pixels && obeys('WIDTH');
  const isTooLong = !selection.steps && plan.steps > caps.max_steps && obeys('STEPS');
  if (!isTooLarge && !isTooLong) return plan;
  return {
    ...plan,
    ...(isTooLarge && shrunk(plan, caps.max_pixels)),
    ...(isTooLong && { steps: caps.max_steps }),
    warnings: [...plan.warnings, phrase('admit.lowered')],
  };
}

export function assertWithinCaps(plans: readonly RenderPlan[], selection: Selection, caps: GuildSettings): void {
  const { max_pixels, max_steps, max_count } = caps;
  const refuse = (sentence: Sentence): never => {
    throw new UserError('forbidden', sentence);
  };
  if (!isSet(plans) && Math.min(selection.count ?? 1, plans.length) > max_count)
    refuse(phrase('admit.count', { limit: max_count }));
  for (const { width, height, steps } of plans) {
    const side = Math.floor(Math.sqrt(max_pixels));
    if (width * height > max_pixels) refuse(phrase('admit.size', { width, height, side }));
    if (steps > max_steps) refuse(phrase('admit.steps', { limit: max_steps }));
  }
}

function shrunk({ width, height }: Size, pixels: number): Size {
  const snap = (side: number): number => Math.max(Math.floor(side / LATENT_STEP) * LATENT_STEP, LIMITS.minSide);
  const short = snap(Math.min(width, height) * Math.sqrt(pixels / (width * height)) + 1e-6);
  const long = snap(Math.min(pixels / short, (short * Math.max(width, height)) / Math.min(width, height)));
  return width >= height ? { width: long, height: short } : { width: short, height: long };
}
