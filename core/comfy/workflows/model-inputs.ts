import { withForwardSlashes, withoutExtension } from '../../base/common/model-names.js';
import type { Graph } from '../client/graph.js';
import type { Category, Need } from '../client/inventory.js';
import { nodeAt, type Site, sitesOf, valueAt } from './links.js';

/** An input's name, the list that it chooses from, and the nodes that are known to accept nothing else. */
const CHOICES: [input: RegExp, category: Category, strictNodes: RegExp][] = [
  [/^(?:ckpt|unet)_name$/, 'checkpoint', /^(?:CheckpointLoader(?:Simple)?|UNETLoader|UnetLoaderGGUF)$/],
  [/^lora(?:_name)?(?:_\d+)?$/, 'LoRA', /^LoraLoader(?:ModelOnly)?$/],
  [/^vae_name$/, 'VAE', /^VAELoader$/],
  [/^clip_name\d?$/, 'text encoder', /^(?:Dual|Triple|Quadruple)?CLIPLoader(?:GGUF)?$/],
  [/^model_name$/, 'upscale model', /^UpscaleModelLoader$/],
  [/^model_name$/, 'detector', /^UltralyticsDetectorProvider$/],
  [/^sampler_name$/, 'sampler', /^KSampler(?:Advanced|Select)?$/],
  [/^scheduler$/, 'scheduler', /^(?:KSampler(?:Advanced)?|BasicScheduler)$/],
];

export interface ModelInput {
  site: Site;
  need: Need;
  /** False on other people's nodes, which may have choices of their own, such as `None`. */
  isRequired: boolean;
}

/** The inputs that name something which a server lists. */
export function modelInputsOf(graph: Graph): ModelInput[] {
  return sitesOf(graph).flatMap((site) => {
    const name = valueAt(graph, site);
    const nodeClass = nodeAt(graph, site.node)?.class_type ?? '';
    // A vision model's input has the name of a text encoder's, but another folder.
    const matching = /Vision/.test(nodeClass) ? [] : CHOICES.filter(([input]) => input.test(site.input));
    const strict = matching.find(([, , nodes]) => nodes.test(nodeClass));
    if (typeof name !== 'string') return [];
    const isFile = withoutExtension(name) !== name && !name.includes(',');
    const other = site.input === 'model_name' ? undefined : matching[0];
    const category = (strict ?? other)?.[1] ?? (isFile ? 'model file' : undefined);
    if (!category) return [];
    return { site, need: `${category}:${withForwardSlashes(name)}` as const, isRequired: strict !== undefined };
  });
}
