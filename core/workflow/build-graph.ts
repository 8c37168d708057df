import type { Graph } from '../comfy/graph.js';
import type { Inventory } from '../comfy/inventory.js';
import type { RenderPlan } from '../prompt/plan.js';
import { addDetailPasses } from './detail-passes.js';
import { GraphBuilder } from './graph-builder.js';
import { loadModels } from './load-models.js';
import { samplingInputs } from './sampling.js';

export interface BuiltGraph {
  graph: Graph;
  stages: string[];
  notes: string[];
}

/** The graph that renders a plan on one server. `outputName` must be new for each run. */
export function buildGraph(plan: RenderPlan, inventory: Inventory, outputName: string): BuiltGraph {
  const builder = new GraphBuilder(inventory);
  const models = loadModels(builder, plan);
  const { model, clip, vae } = models;
  const positive = builder.add('positive', 'CLIPTextEncode', { clip, text: plan.positive });
  const negative = builder.add('negative', 'CLIPTextEncode', { clip, text: plan.negative });
  const latent = builder.add('latent', 'EmptyLatentImage', { width: plan.width, height: plan.height, batch_size: 1 });
  const samples = builder.addStage('sampler', 'KSampler', {
    ...samplingInputs(builder, plan),
    model,
    positive,
    negative,
    latent_image: latent,
    denoise: 1,
  });
  const image = builder.add('decode', 'VAEDecode', { samples, vae });
  builder.add('save', 'SaveImage', {
    images: addDetailPasses(builder, plan, { ...models, image, negative }),
    // A new name keeps a repeated graph from being answered out of the cache with a file that may be gone.
    // The server lists the folder on every save, so each day gets its own.
    filename_prefix: `troupe/%year%-%month%-%day%/${outputName}`,
  });
  return builder;
}
