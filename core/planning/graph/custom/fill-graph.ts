import type { Graph } from '../../../comfy/client/graph.js';
import { fillPlaceholders } from '../../../comfy/workflows/placeholders.js';
import type { CustomWorkflow, RenderPlan } from '../../prompt/plan.js';
import { seedInput } from '../sampling.js';

/** The names under which the server holds the plan's pictures. */
export interface UploadedNames {
  picture?: string;
  mask?: string;
}

/** A copy of the workflow's graph with the plan's values in it. */
export function fillGraph(plan: RenderPlan, { graph }: CustomWorkflow, uploads: UploadedNames = {}): Graph {
  const values = {
    POSITIVE_PROMPT: plan.positive,
    NEGATIVE_PROMPT: plan.negative,
    FACE_PROMPT: plan.face,
    HAND_PROMPT: plan.hand,
    SEED: seedInput(plan.seed),
    WIDTH: plan.width,
    HEIGHT: plan.height,
    STEPS: plan.steps,
    CFG: plan.cfg,
    SAMPLER: plan.sampler,
    SCHEDULER: plan.scheduler,
    CHECKPOINT: plan.checkpoint ?? '',
    VAE: plan.vae ?? '',
    CLIP_SKIP: -(plan.clipSkip ?? 1),
    INPUT_IMAGE: uploads.picture,
    MASK_IMAGE: uploads.mask,
    DENOISE: plan.source?.strength ?? 1,
  };
  const nodes = Object.entries(graph).map(([id, { class_type, inputs }]) => [
    id,
    { class_type, inputs: fillPlaceholders(inputs, values) },
  ]);
  return Object.fromEntries(nodes);
}
