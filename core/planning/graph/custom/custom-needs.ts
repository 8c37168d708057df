import { UserError } from '../../../base/common/errors.js';
import { phrase } from '../../../base/i18n/phrases.js';
import type { Inventory, Need } from '../../../comfy/client/inventory.js';
import { sitesOf } from '../../../comfy/workflows/links.js';
import { isMoving } from '../../../comfy/workflows/output.js';
import { hasPlaceholder } from '../../../comfy/workflows/placeholders.js';
import type { CustomWorkflow, RenderPlan } from '../../prompt/plan.js';
import { findUpscaleModel } from '../upscale-model.js';
import { fillGraph } from './fill-graph.js';
import { modelInputsOf } from './model-inputs.js';

type Misfit = `workflow.${'needsMask' | 'needsPicture' | 'cannotUpscale' | 'takesNoPicture' | 'takesNoMask'}`;

/** Which of a server's lists each loader reads. */
const LOADER_LISTS = new Map([
  ['CheckpointLoaderSimple', 'checkpoints'],
  ['CheckpointLoader', 'checkpoints'],
  ['UNETLoader', 'diffusionModels'],
  ['UnetLoaderGGUF', 'ggufModels'],
] as const);

/** Nodes first: without its loader, a model is missing too, and the node is the cause. */
export function customNeedsOf(plan: RenderPlan, workflow: CustomWorkflow): Need[] {
  const graph = fillGraph(plan, workflow);
  const needs = [
    ...Object.values(graph).map(({ class_type }): Need => `node:${class_type}`),
    ...modelInputsOf(graph).flatMap(({ need, isRequired }) => (isRequired ? need : [])),
    ...plan.loras.map(({ name }): Need => `LoRA:${name}`),
  ];
  return [...new Set(needs)];
}

/** Refuses a picture or a checkpoint that the workflow has no way to take, and the lack of one that it needs. */
export function assertFitsWorkflow(plan: RenderPlan, workflow: CustomWorkflow, everything: Inventory): void {
  // An upscale model needs nothing from the workflow.
  if (plan.source?.upscale && findUpscaleModel(everything)) return;
  const misfit = pictureMisfit(plan, workflow) ?? (canLoad(plan, workflow, everything) ? '' : 'workflow.wrongModel');
  if (!misfit) return;
  const values = { name: plan.workflow ?? '', checkpoint: plan.checkpoint ?? '' };
  throw new UserError('invalid_request', phrase(misfit, values));
}

function pictureMisfit({ source }: RenderPlan, { graph, bindings }: CustomWorkflow): Misfit | undefined {
  const marksMask = hasPlaceholder(graph, 'MASK_IMAGE');
  const marksPicture = hasPlaceholder(graph, 'INPUT_IMAGE');
  if (marksMask && !source?.mask && !source?.upscale) return 'workflow.needsMask';
  if (!source) return marksPicture ? 'workflow.needsPicture' : undefined;
  if (bindings.canvas && !isMoving(graph, bindings.output)) return undefined;
  if (source.upscale) return 'workflow.cannotUpscale';
  if (!marksPicture && !bindings.picture) return 'workflow.takesNoPicture';
  return source.mask && !marksMask ? 'workflow.takesNoMask' : undefined;
}

function canLoad({ checkpoint }: RenderPlan, { graph }: CustomWorkflow, everything: Inventory): boolean {
  const located = everything.locate(`checkpoint:${checkpoint}`);
  if (!located) return true;
  const loaders = sitesOf(graph).filter((site) => hasPlaceholder(graph, 'CHECKPOINT', [site]));
  return [...LOADER_LISTS]
    .filter(([loader]) => loaders.some(({ node }) => graph[node]?.class_type === loader))
    .every(
      ([loader, list]) => !everything.has(`node:${loader}`) || everything.capabilities[list].includes(located.name),
    );
}
