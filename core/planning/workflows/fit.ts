import { isGguf, withForwardSlashes, withoutExtension } from '../../base/common/model-names.js';
import type { ListName } from '../../comfy/client/capabilities.js';
import type { Graph, GraphNode } from '../../comfy/client/graph.js';
import { type Category, type Inventory, splitNeed } from '../../comfy/client/inventory.js';
import type { FoundWorkflow } from '../../comfy/discovery/found-workflow.js';
import type { Site } from '../../comfy/workflows/links.js';
import { modelInputsOf } from '../../comfy/workflows/model-inputs.js';
import { marksIn } from '../../comfy/workflows/placeholders.js';
import { copiesOf } from './model-stem.js';

/** A node or a file that a server lacks. */
export interface Missing {
  type: 'node' | 'file';
  name: string;
  /** Under ComfyUI's `models`. */
  folder: string | null;
  url: string | null;
}

/** One file that a workflow loads, wherever it names it. */
export interface Slot {
  category: Category;
  file: string;
  sites: Site[];
  /** The class of the first node that loads it. */
  loader: string;
}

/** A server's file that can take a slot. */
export interface StandIn {
  file: string;
  list: ListName;
  isFineTune: boolean;
}

/** How a workflow fits one server. */
export interface Fit {
  missing: Missing[];
  /** The best first. */
  standIns: Map<Slot, StandIn[]>;
}

/** What the model index knows, as far as standing in goes. */
export interface Kinship {
  /** Whether two files are known to be of different families. */
  areStrangers(wanted: string, file: string): boolean;
  /** Those of `files` that are trained further from `wanted`. */
  fineTunesOf(wanted: string, found: FoundWorkflow, files: readonly string[]): string[];
}

const FOLDERS: Partial<Record<Category, string>> = {
  LoRA: 'loras',
  VAE: 'vae',
  'text encoder': 'text_encoders',
  'upscale model': 'upscale_models',
  detector: 'ultralytics',
};
const LISTS: Partial<Record<Category, ListName>> = {
  LoRA: 'loras',
  VAE: 'vaes',
  'text encoder': 'textEncoders',
  'upscale model': 'upscalers',
  detector: 'detectors',
  sampler: 'samplers',
  scheduler: 'schedulers',
  'model file': 'otherModels',
};

const knownSlots = new WeakMap<Graph, Slot[]>();

export function slotsOf(graph: Graph): Slot[] {
  const known = knownSlots.get(graph);
  if (known) return known;
  const slots = new Map<string, Slot>();
  for (const { site, need, isRequired } of modelInputsOf(graph)) {
    const [category, file] = splitNeed(need);
    if (marksIn(file).length > 0 || !(isRequired || withoutExtension(file) !== file)) continue;
    const slot = slots.get(need) ?? { category, file, sites: [], loader: graph[site.node]?.class_type ?? '' };
    slot.sites.push(site);
    slots.set(need, slot);
  }
  knownSlots.set(graph, [...slots.values()]);
  return slotsOf(graph);
}

export function fitOn(server: Inventory, found: FoundWorkflow, kinship: Kinship): Fit {
  const graph = found.workflow?.graph ?? {};
  const classes = new Set([...found.missingNodes, ...Object.values(graph).map(({ class_type }) => class_type)]);
  const missing: Missing[] = [...classes]
    .filter((name) => !server.has(`node:${name}`))
    .map((name) => ({ type: 'node', name, folder: null, url: null }));
  const standIns = new Map<Slot, StandIn[]>();
  for (const slot of slotsOf(graph)) {
    const candidates = standInsFor(slot, server, found, kinship);
    // A server's other loaders are only read for its own workflows, so nothing is known of the library's.
    const isUnknown = slot.category === 'model file' && found.source === 'library';
    if (candidates.length > 0) standIns.set(slot, candidates);
    else if (!isUnknown) missing.push(missingFile(slot, found));
  }
  return { missing, standIns };
}

/** The graph with a server's own files in it, and with the loaders that can read them. */
export function withStandIns(graph: Graph, chosen: Map<Slot, StandIn>): Graph {
  const fitted = { ...graph };
  for (const [{ sites }, standIn] of chosen) {
    for (const { node, input } of sites) fitted[node] = loading(fitted[node] as GraphNode, input, standIn);
  }
  return fitted;
}

function loading(node: GraphNode, input: string, { file, list }: StandIn): GraphNode {
  const { class_type, inputs } = node;
  if (class_type === 'UNETLoader' || class_type === 'UnetLoaderGGUF') {
    if (list === 'ggufModels') return { class_type: 'UnetLoaderGGUF', inputs: { unet_name: file } };
    // Its first output is the model too, also for a file that holds nothing else.
    if (list === 'checkpoints') return { class_type: 'CheckpointLoaderSimple', inputs: { ckpt_name: file } };
    return { class_type: 'UNETLoader', inputs: { weight_dtype: 'default', ...inputs, unet_name: file } };
  }
  if (list !== 'ggufTextEncoders' || class_type.endsWith('GGUF')) {
    return { class_type, inputs: { ...inputs, [input]: file } };
  }
  const { device: _, ...rest } = inputs;
  return { class_type: `${class_type}GGUF`, inputs: { ...rest, [input]: file } };
}

function standInsFor(slot: Slot, server: Inventory, found: FoundWorkflow, kinship: Kinship): StandIn[] {
  const wanted = slot.file;
  const isModel = slot.category === 'checkpoint';
  const standIns = listsFor(slot, server).flatMap((list) => {
    const files = server.capabilities[list];
    const copies = copiesOf(wanted, files).filter((file) => !isModel || !kinship.areStrangers(wanted, file));
    const fineTunes = isModel ? kinship.fineTunesOf(wanted, found, files) : [];
    return [...new Set([...copies, ...fineTunes])]
      .filter((file) => list.startsWith('gguf') === isGguf(file))
      .map((file) => ({ file: withForwardSlashes(file), list, isFineTune: !copies.includes(file) }));
  });
  const distance = ({ file, isFineTune }: StandIn): number => {
    if (file.toLowerCase() === wanted.toLowerCase()) return 0;
    if (fileNameOf(file) === fileNameOf(wanted)) return 1;
    return isFineTune ? 3 : 2;
  };
  return standIns.sort((a, b) => distance(a) - distance(b));
}

function listsFor({ category, loader, sites }: Slot, server: Inventory): ListName[] {
  if (loader === 'UNETLoader' || loader === 'UnetLoaderGGUF') return ['diffusionModels', 'ggufModels', 'checkpoints'];
  if (category === 'checkpoint') {
    if (sites[0]?.input === 'ckpt_name') return ['checkpoints'];
    return [loader.includes('GGUF') ? 'ggufModels' : 'diffusionModels'];
  }
  const readsGguf = loader.endsWith('GGUF') || server.has(`node:${loader}GGUF`);
  if (category === 'text encoder' && readsGguf) return ['textEncoders', 'ggufTextEncoders'];
  const list = LISTS[category];
  return list ? [list] : [];
}

function missingFile({ category, file, sites }: Slot, { downloads }: FoundWorkflow): Missing {
  if (category === 'sampler' || category === 'scheduler') {
    return { type: 'node', name: `${category} ${file}`, folder: null, url: null };
  }
  const download = downloads.find(({ name }) => fileNameOf(name) === fileNameOf(file));
  const ofModel = sites[0]?.input === 'ckpt_name' ? 'checkpoints' : 'diffusion_models';
  const usual = category === 'checkpoint' ? ofModel : FOLDERS[category];
  return { type: 'file', name: file, folder: download?.directory || usual || null, url: download?.url || null };
}

function fileNameOf(path: string): string {
  return path.slice(path.search(/[^/\\]*$/)).toLowerCase();
}
