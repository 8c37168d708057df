import type { Graph } from '../../../comfy/client/graph.js';
import type { Inventory } from '../../../comfy/client/inventory.js';
import { addFrameOutputs } from '../../../comfy/workflows/frames.js';
import {
  addNode,
  inputsAt,
  isSameLink,
  nodeAt,
  prunedTo,
  setValue,
  sitesOf,
  valueAt,
} from '../../../comfy/workflows/links.js';
import { modelInputsOf } from '../../../comfy/workflows/model-inputs.js';
import { isMoving } from '../../../comfy/workflows/output.js';
import { isSubject, placePictures } from '../../../comfy/workflows/place-pictures.js';
import type { CustomWorkflow, Margins, RenderPlan } from '../../prompt/plan.js';
import type { Size } from '../../prompt/size.js';
import { GraphBuilder } from '../graph-builder.js';
import { padding, type Uploads } from '../source-nodes.js';
import { sampledSize } from '../with-source.js';
import { fillGraph } from './fill-graph.js';

type Bindings = CustomWorkflow['bindings'];

/** Other people's output nodes may understand neither folders nor dates in a name. */
const CORE_OUTPUT = /^Save(?:Image|AnimatedWEBP|AnimatedPNG|WEBM|Video)$/;

/** The graph that renders a plan's custom workflow on one server. `outputName` must be new for each run. */
export function buildCustomGraph(
  plan: RenderPlan,
  inventory: Inventory,
  outputName: string,
  uploads: Uploads = {},
): Pick<GraphBuilder, 'graph' | 'stages' | 'notes'> {
  if (!plan.customWorkflow) throw new TypeError('The plan has no custom workflow.');
  const { bindings } = plan.customWorkflow;
  const sampled = { ...plan, ...sampledSize(plan) };
  const graph = fillGraph(sampled, plan.customWorkflow, uploads);
  insertPicture(graph, sampled, plan.customWorkflow, uploads);
  const [first] = plan.pictures;
  if (first?.margins) extendPicture(graph, bindings.output, uploads.pictures?.[0] ?? '', first.margins);
  else if (sampled.width !== plan.width) scaleOutput(graph, bindings.output, plan);
  insertLoras(graph, plan, bindings);
  for (const model of bindings.experts ?? []) insertLoras(graph, plan, { model });

  const builder = new GraphBuilder(inventory);
  for (const { site, need, isRequired } of modelInputsOf(graph)) {
    if (isRequired || inventory.has(need)) setValue(graph, site, builder.spell(need));
  }
  const isCore = CORE_OUTPUT.test(nodeAt(graph, bindings.output)?.class_type ?? '');
  const prefix = isCore ? `troupe/%year%-%month%-%day%/${outputName}` : `troupe_${outputName}`;
  setValue(graph, { node: bindings.output, input: 'filename_prefix' }, prefix);
  const pruned = prunedTo(graph, bindings.output);
  if (isMoving(pruned, bindings.output)) addFrameOutputs(pruned, bindings.output);
  return { graph: pruned, stages: bindings.stages, notes: [] };
}

/** The strength of a redraw, and for a workflow that loads no picture the nodes that turn one into its latent. */
function insertPicture(graph: Graph, plan: RenderPlan, workflow: CustomWorkflow, uploads: Uploads): void {
  const { bindings } = workflow;
  const [place] = placePictures(plan.pictures, workflow);
  const [source] = plan.pictures;
  const { pictures: [picture] = [], mask } = uploads;
  if (!source || !place || picture === undefined) return;
  if (place !== 'canvas' && !isSubject(place.role)) return;
  if (bindings.denoise) setValue(graph, bindings.denoise, source.strength);
  if (place !== 'canvas' || !bindings.canvas) return;

  const { sigmas } = bindings.canvas;
  if (sigmas) {
    const [split] = addNode(graph, 'SplitSigmasDenoise', { sigmas: valueAt(graph, sigmas), denoise: source.strength });
    setValue(graph, sigmas, [split, 1]);
  }
  const loaded = addNode(graph, 'LoadImage', { image: picture });
  const padded = source.margins && addNode(graph, 'ImagePadForOutpaint', padding(loaded, source.margins));
  const pixels = addNode(graph, 'ImageScale', {
    image: padded ?? loaded,
    upscale_method: 'lanczos',
    width: plan.width,
    height: plan.height,
    crop: padded ? 'disabled' : 'center',
  });
  let samples = addNode(graph, 'VAEEncode', { pixels, vae: bindings.canvas.vae });
  if (padded) samples = addNode(graph, 'SetLatentNoiseMask', { samples, mask: [padded[0], 1] });
  if (mask !== undefined) {
    const area = addNode(graph, 'LoadImageMask', { image: mask, channel: 'red' });
    samples = addNode(graph, 'SetLatentNoiseMask', { samples, mask: area });
    // The round trip through the VAE alters even what the sampler left alone.
    const output = inputsAt(graph, bindings.output);
    const inputs = { destination: pixels, source: output.images, mask: area, x: 0, y: 0, resize_source: true };
    output.images = addNode(graph, 'ImageCompositeMasked', inputs);
  }
  setValue(graph, bindings.canvas.latent, samples);
}

/** Puts the margins in place of the workflow's own, and lays the old picture back over whatever comes out. */
function extendPicture(graph: Graph, output: string, picture: string, margins: Margins): void {
  const pads = Object.values(graph).filter(({ class_type }) => class_type === 'ImagePadForOutpaint');
  if (pads.length === 0) return;
  const old = addNode(graph, 'LoadImage', { image: picture });
  for (const { inputs } of pads) Object.assign(inputs, padding(old, margins), { feathering: inputs.feathering });
  scaleOutput(graph, output, margins);
  const saved = inputsAt(graph, output);
  const place = { x: margins.left, y: margins.top, resize_source: false };
  saved.images = addNode(graph, 'ImageCompositeMasked', { destination: saved.images, source: old, ...place });
}

function scaleOutput(graph: Graph, output: string, { width, height }: Size): void {
  const saved = inputsAt(graph, output);
  if (!saved.images) return;
  saved.images = addNode(graph, 'ImageScale', {
    image: saved.images,
    upscale_method: 'lanczos',
    width,
    height,
    crop: 'disabled',
  });
}

/** Straight behind the loaders, so that every sampler and the workflow's own LoRAs draw on them. */
function insertLoras(graph: Graph, { loras }: RenderPlan, { model, clip }: Pick<Bindings, 'model' | 'clip'>): void {
  if (!model) return;
  const consumers = sitesOf(graph);
  let end = { model, clip };
  for (const { name, weight, clipWeight = weight } of loras) {
    const inputs = { model: end.model, lora_name: name, strength_model: weight };
    const [id] = end.clip
      ? addNode(graph, 'LoraLoader', { ...inputs, clip: end.clip, strength_clip: clipWeight })
      : addNode(graph, 'LoraLoaderModelOnly', inputs);
    end = { model: [id, 0], clip: end.clip && [id, 1] };
  }
  for (const site of consumers) {
    const value = valueAt(graph, site);
    if (isSameLink(value, model)) setValue(graph, site, end.model);
    else if (clip && isSameLink(value, clip)) setValue(graph, site, end.clip);
  }
}
