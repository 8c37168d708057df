import type { Sentence } from '../../base/i18n/phrases.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Graph, Link } from '../../comfy/client/graph.js';
import type { Inventory } from '../../comfy/client/inventory.js';
import { RenderError } from '../../comfy/client/render-error.js';
import type { RenderPlan } from '../prompt/plan.js';
import { followOutlines } from './control-net.js';
import { buildCustomGraph } from './custom/build-custom-graph.js';
import { addDetailPasses, withoutDetailPasses } from './detail-passes.js';
import { GraphBuilder } from './graph-builder.js';
import { loadModels } from './load-models.js';
import { conditionRegions, regionsOf } from './regions.js';
import { samplingInputs } from './sampling.js';
import { encodeSource, keepUnmasked, type LoadedSource, loadSource, resize, type Uploads } from './source-nodes.js';
import { enlargeWithModel, findUpscaleModel } from './upscale-model.js';
import { onLatentGrid, sampledSize } from './with-source.js';

export interface BuiltGraph {
  graph: Graph;
  stages: string[];
  notes: Sentence[];
}

/** The graph that renders a plan on one server. `outputName` must be new for each run. */
export function buildGraph(
  plan: RenderPlan,
  inventory: Inventory,
  outputName: string,
  uploads: Uploads = {},
): BuiltGraph {
  const [first] = plan.pictures;
  // An upscale model needs nothing from the workflow.
  if (plan.customWorkflow && !(first?.upscale && findUpscaleModel(inventory))) {
    return buildCustomGraph(first?.upscale ? asSecondPass(plan) : plan, inventory, outputName, uploads);
  }
  const builder = new GraphBuilder(inventory);
  const source = first && first.role !== 'control' ? loadSource(builder, uploads, first.margins) : undefined;
  builder.add('save', 'SaveImage', {
    images: source && first?.upscale ? enlarge(builder, plan, source) : drawAtSize(builder, plan, source, uploads),
    // A new name keeps a repeated graph from being answered out of the cache with a file that may be gone.
    // The server lists the folder on every save, so each day gets its own.
    filename_prefix: `troupe/%year%-%month%-%day%/${outputName}`,
  });
  return builder;
}

/** Only a workflow whose latent Troupe supplies can be made to draw at the new size. */
function asSecondPass(plan: RenderPlan): RenderPlan {
  if (plan.customWorkflow?.bindings.canvas) return { ...plan, ...onLatentGrid(plan) };
  throw new RenderError('refused', phrase('upscale.needsModel', { name: plan.workflow ?? '' }));
}

function drawAtSize(builder: GraphBuilder, plan: RenderPlan, source: LoadedSource | undefined, uploads: Uploads): Link {
  const sampled = sampledSize(plan);
  const image = draw(builder, { ...plan, ...sampled }, source, uploads);
  // A masked picture comes back at its own size.
  return sampled.width === plan.width || source?.mask ? image : resize(builder, 'final_size', image, plan, 'center');
}

function draw(builder: GraphBuilder, plan: RenderPlan, source: LoadedSource | undefined, uploads: Uploads = {}): Link {
  const models = loadModels(builder, plan);
  const { model, clip, vae } = models;
  const positive =
    regionsOf(plan).length === 0 && builder.add('positive', 'CLIPTextEncode', { clip, text: plan.positive });
  const negative = builder.add('negative', 'CLIPTextEncode', { clip, text: plan.negative });
  const conditioning = positive ? { positive, negative } : conditionRegions(builder, plan, clip, negative);
  const latent = source
    ? encodeSource(builder, source, plan, vae)
    : builder.add('latent', 'EmptyLatentImage', { width: plan.width, height: plan.height, batch_size: 1 });
  const samples = builder.addStage('sampler', 'KSampler', {
    ...samplingInputs(builder, plan),
    model,
    ...followOutlines(builder, plan, uploads, conditioning, vae),
    latent_image: latent,
    denoise: (source && plan.pictures[0]?.strength) || 1,
  });
  const image = builder.add('decode', 'VAEDecode', { samples, vae });
  const detailed = addDetailPasses(builder, plan, { ...models, image, negative });
  return source ? keepUnmasked(builder, source, detailed) : detailed;
}

/** With an upscale model, or else by a light second pass at the new size. Faces and hands have had their passes. */
function enlarge(builder: GraphBuilder, plan: RenderPlan, source: LoadedSource): Link {
  const model = findUpscaleModel(builder.inventory);
  const enlarged = model
    ? enlargeWithModel(builder, source.image, model)
    : draw(builder, { ...withoutDetailPasses(plan), ...onLatentGrid(plan) }, source);
  return resize(builder, 'final_size', enlarged, plan);
}
