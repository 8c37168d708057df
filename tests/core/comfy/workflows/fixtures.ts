import { LIST_NAMES } from '../../../../core/comfy/client/capabilities.js';
import { Inventory } from '../../../../core/comfy/client/inventory.js';
import { textToImage } from '../../../rig/comfy/graphs.js';
import { planner } from '../../planning/prompt/planner.js';

export const node = (class_type, inputs) => ({ class_type, inputs });

/** A plain export, after `change` has had its way with it. */
export function exported(change = (_graph) => {}, checkpoint = 'tiny.safetensors') {
  const graph = textToImage({ checkpoint, seed: 99, steps: 3, width: 128, height: 64, text: 'the sample prompt' });
  change(graph);
  return graph;
}

export function withPlaceholders(graph) {
  graph.checkpoint.inputs.ckpt_name = '{{CHECKPOINT}}';
  graph.positive.inputs.text = 'woodcut, {{POSITIVE_PROMPT}}';
  graph.negative.inputs.text = '{{NEGATIVE_PROMPT}}';
  Object.assign(graph.canvas.inputs, { width: '{{WIDTH}}', height: '{{HEIGHT}}' });
  Object.assign(graph.sampler.inputs, { seed: '{{SEED}}', steps: '{{STEPS}}', cfg: '{{CFG}}' });
}

export function withOwnLora(graph, lora_name = 'styles/glow.safetensors') {
  const loaded = { model: ['checkpoint', 0], clip: ['checkpoint', 1] };
  graph.own = node('LoraLoader', { ...loaded, lora_name, strength_model: 1, strength_clip: 1 });
  graph.sampler.inputs.model = ['own', 0];
  for (const id of ['positive', 'negative']) graph[id].inputs.clip = ['own', 1];
}

export function withOwnPicture(graph, image = 'example.png') {
  graph.load = node('LoadImage', { image });
  graph.canvas = node('VAEEncode', { pixels: ['load', 0], vae: ['checkpoint', 2] });
  graph.sampler.inputs.denoise = 0.8;
}

/** The plan for a preset that names `graph`. */
export async function planWith(graph, selection = {}, { files = {}, context = {}, seed = '7' } = {}) {
  const library = { 'workflows/mine.json': graph, 'presets/custom.json': { workflow: 'mine' }, ...files };
  return (await planner(library, context)).plan({ preset: 'custom', prompt: 'a red fox', ...selection }, seed);
}

export function inventoryOf(lists) {
  return new Inventory({ ...Object.fromEntries(LIST_NAMES.map((list) => [list, []])), ...lists });
}
