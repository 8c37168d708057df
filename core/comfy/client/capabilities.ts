import { z } from 'zod';
import type { ComfyApi } from './api.js';
import type { ObjectInfo } from './replies.js';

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
  samplers: ['KSampler', 'sampler_name'],
  schedulers: ['KSampler', 'scheduler'],
} as const;

export type ListName = keyof typeof SOURCES | 'embeddings' | 'nodes';

/** What one server has, in its own spelling. */
export type Capabilities = Record<ListName, string[]>;

export const LIST_NAMES = [...Object.keys(SOURCES), 'embeddings', 'nodes'] as ListName[];

/** Both forms occur on one server. */
const choicesSchema = z.union([
  z.tuple([z.array(z.string())], z.unknown()).transform(([choices]) => choices),
  z.tuple([z.literal('COMBO'), z.object({ options: z.array(z.string()) })]).transform(([, { options }]) => options),
]);

/**
 * Nodes change only when the server restarts, while model files come and go.
 * Given the known nodes, this asks for the loaders alone and spares the server its slow full listing.
 */
export async function readCapabilities(api: ComfyApi, knownNodes?: string[]): Promise<Capabilities> {
  const info = knownNodes ? await readLoaders(api, knownNodes) : await api.objectInfo();
  const lists = Object.entries(SOURCES).map(([list, [node, input]]) => [
    list,
    choicesSchema.safeParse(info[node]?.input.required[input]).data ?? [],
  ]);
  return { ...Object.fromEntries(lists), embeddings: await api.embeddings(), nodes: knownNodes ?? Object.keys(info) };
}

async function readLoaders(api: ComfyApi, nodes: string[]): Promise<ObjectInfo> {
  const loaders = new Set(Object.values(SOURCES).map(([node]) => node));
  const installed = [...loaders].filter((node) => nodes.includes(node));
  return Object.assign({}, ...(await Promise.all(installed.map((node) => api.objectInfo(node)))));
}
