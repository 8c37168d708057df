import { jsonIn } from '../../base/common/loose.js';
import { withoutExtension } from '../../base/common/model-names.js';
import { paced } from '../../base/common/pace.js';
import type { ComfyApi } from './api.js';
import { type NodeDefinitions, readNodeClass, readNodeDefinitions } from './node-definitions.js';

/** Where each list is read: from the choices of a node's input, which are exactly what the server will accept. */
const SOURCES = {
  checkpoints: ['CheckpointLoaderSimple', 'ckpt_name'],
  diffusionModels: ['UNETLoader', 'unet_name'],
  ggufModels: ['UnetLoaderGGUF', 'unet_name'],
  loras: ['LoraLoader', 'lora_name'],
  vaes: ['VAELoader', 'vae_name'],
  textEncoders: ['DualCLIPLoader', 'clip_name1'],
  ggufTextEncoders: ['DualCLIPLoaderGGUF', 'clip_name1'],
  upscalers: ['UpscaleModelLoader', 'model_name'],
  detectors: ['UltralyticsDetectorProvider', 'model_name'],
  controlNets: ['ControlNetLoader', 'control_net_name'],
  samplers: ['KSampler', 'sampler_name'],
  schedulers: ['KSampler', 'scheduler'],
} as const;

export type ListName = keyof typeof SOURCES | 'otherModels' | 'embeddings' | 'nodes';

/** What one server has, in its own spelling. */
export type Capabilities = Record<ListName, string[]>;

export const LIST_NAMES = [...Object.keys(SOURCES), 'otherModels', 'embeddings', 'nodes'] as ListName[];

export interface ServerContents {
  definitions: NodeDefinitions;
  capabilities: Capabilities;
}

/**
 * Nodes change only when the server restarts, while model files come and go.
 * Given the known definitions, this asks for the loaders alone and spares the server its slow full listing.
 * The files that `otherLoaders` offer, such as ControlNets, make up `otherModels`.
 */
export async function readServer(
  api: ComfyApi,
  known?: NodeDefinitions,
  otherLoaders: readonly string[] = [],
): Promise<ServerContents> {
  // First, so that a server which answers nothing is not given the minutes that the listing may take.
  const embeddings = await api.embeddings();
  const definitions = known ?? (await readDefinitions(api));
  const nodes = Object.keys(definitions.classes);
  const loaders = new Set([...Object.values(SOURCES).map(([node]) => node), ...otherLoaders]);
  const installed = nodes.filter((node) => loaders.has(node));
  const { classes } = known ? await readClasses(api, installed) : definitions;
  const lists = Object.entries(SOURCES).map(([list, [node, input]]) => [
    list,
    classes[node]?.inputs.find(({ name }) => name === input)?.options ?? [],
  ]);
  const choices = otherLoaders.flatMap((node) => classes[node]?.inputs.flatMap(({ options = [] }) => options) ?? []);
  const otherModels = [...new Set(choices)].filter((choice) => withoutExtension(choice) !== choice);
  const capabilities = { ...Object.fromEntries(lists), otherModels, embeddings, nodes };
  return { definitions, capabilities };
}

async function readDefinitions(api: ComfyApi): Promise<NodeDefinitions> {
  const info = await api.objectInfo();
  const replacements = jsonIn((await api.optional('/node_replacements'))?.toString());
  const classes: [string, NodeDefinitions['classes'][string]][] = [];
  // A server with many packs has thousands.
  await paced(Object.entries(info), ([name, raw]) => classes.push([name, readNodeClass(raw)]));
  return { ...readNodeDefinitions({}, replacements), classes: Object.fromEntries(classes) };
}

async function readClasses(api: ComfyApi, nodes: string[]): Promise<NodeDefinitions> {
  return readNodeDefinitions(Object.assign({}, ...(await Promise.all(nodes.map((node) => api.objectInfo(node))))));
}
