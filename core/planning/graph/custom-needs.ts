import { UserError } from '../../base/common/errors.js';
import { type Phrase, phrase } from '../../base/i18n/phrases.js';
import type { Inventory, Need } from '../../comfy/client/inventory.js';
import { sitesOf } from '../../comfy/workflows/links.js';
import { modelInputsOf } from '../../comfy/workflows/model-inputs.js';
import { pictureInputsOf, placePictures } from '../../comfy/workflows/place-pictures.js';
import { hasPlaceholder } from '../../comfy/workflows/placeholders.js';
import type { CustomWorkflow, RenderPlan } from '../prompt/plan.js';
import { fillGraph } from './custom/fill-graph.js';
import { findUpscaleModel } from './upscale-model.js';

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
  const listed = workflow.listedFiles?.map((file) => `model file:${file}`) ?? [];
  const needs = [
    ...Object.values(graph).map(({ class_type }): Need => `node:${class_type}`),
    ...modelInputsOf(graph).flatMap(({ need, isRequired }) => (isRequired || listed.includes(need) ? need : [])),
    ...plan.loras.map(({ name }): Need => `LoRA:${name}`),
  ];
  return [...new Set(needs)];
}

/** Refuses pictures that the workflow has no way to take, and the lack of one that it needs. It asks no server. */
export function assertPicturesFit(plan: RenderPlan): void {
  if (!plan.customWorkflow || plan.pictures[0]?.upscale) return;
  const misfit = pictureMisfit(plan, plan.customWorkflow);
  if (misfit) throw new UserError('invalid_request', misfit);
}

/** Also refuses an upscale or a checkpoint that the workflow cannot manage. */
export function assertFitsWorkflow(plan: RenderPlan, workflow: CustomWorkflow, everything: Inventory): void {
  const values = { name: plan.workflow ?? '', checkpoint: plan.checkpoint ?? '' };
  if (plan.pictures[0]?.upscale) {
    // An upscale model needs nothing from the workflow.
    if (findUpscaleModel(everything)) return;
    const isAble = placePictures(plan.pictures, workflow)[0] === 'canvas';
    if (!isAble) throw new UserError('invalid_request', phrase('workflow.cannotUpscale', values));
  }
  assertPicturesFit(plan);
  if (!canLoad(plan, workflow, everything))
    throw new UserError('invalid_request', phrase('workflow.wrongModel', values));
}

function pictureMisfit({ pictures, workflow: name }: RenderPlan, workflow: CustomWorkflow): Phrase | undefined {
  const values = { name: name ?? '' };
  const inputs = pictureInputsOf(workflow);
  const places = placePictures(pictures, workflow);
  const mask = inputs.find(({ role }) => role === 'mask');
  const hasMask = pictures[0]?.mask !== undefined;
  if (mask?.required && !hasMask) return phrase('workflow.needsMask', values);

  const required = inputs.filter((input) => input.required && input.role !== 'mask');
  const isMissing = required.some(
    ({ node }) => !places.some((place) => typeof place === 'object' && place.node === node),
  );
  if (isMissing && required.length > 1) return phrase('workflow.needsPictures', { ...values, count: required.length });
  if (isMissing) return phrase('workflow.needsPicture', values);

  const placed = places.filter((place) => place !== undefined).length;
  if (placed === 0 && pictures.length > 0) return phrase('workflow.takesNoPicture', values);
  if (placed < pictures.length) return phrase('workflow.tooManyPictures', { ...values, limit: placed });
  if (pictures[0]?.margins && places[0] !== 'canvas' && workflow.purpose !== 'extend')
    return phrase('workflow.takesNoMask', values);
  return hasMask && !mask && places[0] !== 'canvas' ? phrase('workflow.takesNoMask', values) : undefined;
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
