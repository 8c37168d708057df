import type { Graph } from '../../../comfy/client/graph.js';
import { cutOut } from '../../../comfy/workflows/cut-out.js';
import { classAt, inputsAt, prunedTo, relink, setValue } from '../../../comfy/workflows/links.js';
import { isSubject, type Place, pictureInputsOf, placePictures } from '../../../comfy/workflows/place-pictures.js';
import { fillPlaceholders, hasPlaceholder, marksIn } from '../../../comfy/workflows/placeholders.js';
import type { PictureInput } from '../../../comfy/workflows/workflow.js';
import type { CustomWorkflow, RenderPlan } from '../../prompt/plan.js';
import { seedInput } from '../sampling.js';
import type { Uploads } from '../source-nodes.js';

/** Samplers take any seed. These nodes refuse one with more bits. */
const SEED_BITS = new Map([
  ['SeedNode', 63],
  ['PrimitiveInt', 63],
  ['Seed (rgthree)', 50],
  ['easy seed', 50],
]);

/** A copy of the workflow's graph with the plan's values and pictures in it. */
export function fillGraph(plan: RenderPlan, workflow: CustomWorkflow, uploads: Uploads = {}): Graph {
  const { grid = 1, output } = workflow.bindings;
  const onGrid = (side: number): number => Math.round(side / grid) * grid;
  const [first] = plan.pictures;
  const places = placePictures(plan.pictures, workflow);
  const uploadFor = (input: PictureInput): string | undefined =>
    input.role === 'mask' ? uploads.mask : uploads.pictures?.[places.findIndex((place) => isAt(place, input))];
  const inputs = pictureInputsOf(workflow);
  const marked = inputs.find(({ node }) => marksIn(inputsAt(workflow.graph, node)).some(isPictureMark));
  const values = {
    POSITIVE_PROMPT: plan.positive,
    NEGATIVE_PROMPT: plan.negative,
    FACE_PROMPT: plan.face,
    HAND_PROMPT: plan.hand,
    WIDTH: onGrid(plan.width),
    HEIGHT: onGrid(plan.height),
    STEPS: plan.steps,
    CFG: plan.cfg,
    SAMPLER: plan.sampler,
    SCHEDULER: plan.scheduler,
    CHECKPOINT: plan.checkpoint ?? '',
    VAE: plan.vae ?? '',
    CLIP_SKIP: -(plan.clipSkip ?? 1),
    INPUT_IMAGE: marked && uploadFor(marked),
    MASK_IMAGE: uploads.mask,
    DENOISE: first && isSubject(first.role) ? first.strength : 1,
  };
  const nodes = Object.entries(workflow.graph).map(([id, node]) => {
    const SEED = seedInput(String(BigInt.asUintN(SEED_BITS.get(node.class_type) ?? 64, BigInt(plan.seed))));
    return [id, { class_type: node.class_type, inputs: fillPlaceholders(node.inputs, { ...values, SEED }) }];
  });
  const graph: Graph = Object.fromEntries(nodes);

  for (const input of inputs) {
    const isGiven = input.role === 'mask' ? first?.mask !== undefined : places.some((place) => isAt(place, input));
    const isMarked = marksIn(inputsAt(workflow.graph, input.node)).length > 0;
    if (isGiven && !isMarked) setValue(graph, { node: input.node, input: 'image' }, uploadFor(input) ?? '');
    if (!isGiven && !input.required && !input.hasOwn) cutOut(graph, input.node);
  }
  if (plan.vae === null && hasPlaceholder(workflow.graph, 'VAE')) useCheckpointsVae(graph);
  return prunedTo(graph, output);
}

function isAt(place: Place, { node }: PictureInput): boolean {
  return typeof place === 'object' && place.node === node;
}

function isPictureMark(name: string): boolean {
  return name.toUpperCase() === 'INPUT_IMAGE';
}

/** Where nothing chose a VAE, the one inside the checkpoint serves, as in the built-in graph. */
function useCheckpointsVae(graph: Graph): void {
  const ids = Object.keys(graph);
  const checkpoint = ids.find((id) => classAt(graph, id) === 'CheckpointLoaderSimple');
  if (checkpoint === undefined) return;
  for (const id of ids.filter((node) => inputsAt(graph, node).vae_name === '')) relink(graph, [id, 0], [checkpoint, 2]);
}
