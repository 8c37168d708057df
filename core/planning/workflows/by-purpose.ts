import type { Purpose, Workflow } from '../../comfy/workflows/workflow.js';
import { extrasOf, type KnownWorkflows } from './known-workflows.js';
import type { ListedWorkflow } from './listing.js';

const SPLITS_LAYERS = /LayeredLatent/;
const FINDS_SHAPES = /Canny|Pose|Preprocessor|Depth|Lotus/;

export interface Wanted {
  purpose: Purpose;
  /** How many it must take, and be content with. */
  pictures: number;
  /** Only a workflow that can load this model. */
  model?: string | undefined;
}

interface Choice {
  workflows?: KnownWorkflows | undefined;
  permitsCheckpoint(name: string): boolean;
}

/** The operator's own workflow for a purpose, else the plainest and most used template, of those that may run here. */
export function workflowFor(wanted: Wanted, { workflows, permitsCheckpoint }: Choice): ListedWorkflow | undefined {
  const able = (workflows?.all ?? []).filter((listed) => isAble(listed, wanted));
  const own = able.filter(({ source }) => source !== 'template');
  return [...own, ...able].find(({ id }) => permitsCheckpoint(id));
}

export function takesReferences({ pictures }: Workflow, count: number): boolean {
  return pictures.filter(({ role }) => role === 'reference').length >= count && isContentWith(pictures, count);
}

function isAble(listed: ListedWorkflow, { purpose, pictures: count, model }: Wanted): boolean {
  const { workflow } = listed.copies[0].found;
  if (!workflow || !listed.ready || !listed.enabled || listed.purpose !== purpose) return false;
  if (model && !listed.models.some(({ file }) => file === model)) return false;
  if (listed.source !== 'template') return isContentWith(workflow.pictures, count);
  // A template with a LoRA of its own does one trick, and one that redraws its picture follows no instruction.
  if (purpose === 'edit')
    return extrasOf(listed) === 0 && takesReferences(workflow, count) && !has(workflow, SPLITS_LAYERS);
  if (purpose === 'control' && !readsPhotos(workflow)) return false;
  // Such a clip's LoRA is for one effect, such as squashing.
  if (purpose === 'animate' && extrasOf(listed) > 0) return false;
  return isContentWith(workflow.pictures, count);
}

/** Some templates expect a depth map or a skeleton that was made elsewhere, and members have only pictures. */
function readsPhotos(workflow: Workflow): boolean {
  return workflow.pictures[0]?.role === 'control' && has(workflow, FINDS_SHAPES);
}

function has({ graph }: Workflow, nodeClass: RegExp): boolean {
  return Object.values(graph).some(({ class_type }) => nodeClass.test(class_type));
}

function isContentWith(inputs: Workflow['pictures'], count: number): boolean {
  const needed = inputs.filter(({ required }) => required);
  const room = inputs.filter(({ role }) => role !== 'mask').length;
  return needed.length <= count && count <= room && !needed.some(({ role }) => role === 'mask');
}
