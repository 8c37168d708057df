import { createHash } from 'node:crypto';
import sharp from 'sharp';
import { pythonJson } from './python-json.js';

const DEFAULT_SIZE = { width: 512, height: 512, batch: 1 };
const PICTURE_TYPES = ['IMAGE', 'LATENT'];

const resized = (size, change) => ({ ...size, width: change(size.width), height: change(size.height) });
const snapped = (size, grid) => resized(size, (side) => Math.max(grid, side - (side % grid)));
const scaled = (size, factor, grid = 1) =>
  resized(size, (side) => Math.max(1, Math.round((side / grid) * factor)) * grid);

function upscaleFactor(modelName = '') {
  const [, before, after] = /(\d)x|x(\d)/i.exec(modelName) ?? [];
  return Number(before ?? after ?? 4);
}

async function sizeOfFile(file) {
  const { autoOrient, pages = 1 } = await sharp(await file.read()).metadata();
  return { width: autoOrient.width, height: autoOrient.height, batch: pages };
}

/** The size in pixels of what a node puts out, given the size of the picture or latent that feeds it. */
function outputSize({ class_type, inputs }, incoming, graph) {
  const size = incoming ?? DEFAULT_SIZE;
  switch (class_type) {
    case 'VAEEncode':
    case 'VAEEncodeForInpaint':
      return snapped(size, 8);
    case 'LatentUpscaleBy':
      return scaled(size, inputs.scale_by, 8);
    case 'ImageScaleBy':
      return scaled(size, inputs.scale_by);
    case 'ImageUpscaleWithModel':
      return scaled(size, upscaleFactor(graph[inputs.upscale_model[0]]?.inputs.model_name));
    case 'ImageScale':
      if (inputs.width && inputs.height) return { ...size, width: inputs.width, height: inputs.height };
      return scaled(size, inputs.width / size.width || inputs.height / size.height || 1);
    case 'RepeatLatentBatch':
      return { ...size, batch: size.batch * inputs.amount };
    case 'LatentFromBatch':
      return { ...size, batch: Math.max(1, Math.min(inputs.length, size.batch - inputs.batch_index)) };
    default: {
      const { width, height, batch_size: batch = size.batch } = inputs;
      return [width, height, batch].every((value) => value > 0) ? snapped({ width, height, batch }, 8) : size;
    }
  }
}

/** The node's inputs, with those that a constant node feeds replaced by that node's value. */
function resolveInputs(node, specs, graph) {
  const resolve = (name, value) => {
    if (!Array.isArray(value) || !['INT', 'FLOAT', 'STRING'].includes(specs[name][0])) return value;
    const sourceInputs = graph[value[0]].inputs;
    return sourceInputs[name] ?? Object.values(sourceInputs)[0] ?? specs[name][1]?.default;
  };
  const known = Object.keys(specs).filter((name) => name in node.inputs);
  return Object.fromEntries(known.map((name) => [name, resolve(name, node.inputs[name])]));
}

/**
 * The nodes that the outputs depend on, ancestors first. A task's `key` covers its class, literal inputs and
 * ancestors but no node ids, so it serves both as the cache key and as the seed of the picture.
 */
export async function planWork(graph, outputIds, table, files) {
  const tasks = new Map();

  async function visit(id) {
    if (tasks.has(id)) return tasks.get(id);
    const { class_type } = graph[id];
    const { input, output_node: isOutput } = table[class_type];
    const specs = { ...input.required, ...input.optional };
    const inputs = resolveInputs(graph[id], specs, graph);
    const identity = [class_type];
    let source = null;
    let file = null;
    for (const name of Object.keys(inputs)) {
      const value = graph[id].inputs[name];
      const parent = Array.isArray(value) && Object.hasOwn(graph, value[0]) ? await visit(value[0]) : undefined;
      if (parent && PICTURE_TYPES.includes(specs[name][0])) source ??= parent;
      if (specs[name][1]?.image_upload) file = files.findAnnotated(String(value));
      identity.push(name, parent ? [parent.key, value[1]] : value, file?.digest);
    }
    const size = file
      ? await sizeOfFile(file).catch(() => undefined)
      : outputSize({ class_type, inputs }, source?.size, graph);
    const key = createHash('sha256').update(pythonJson(identity)).digest('hex');
    tasks.set(id, { id, class_type, inputs, isOutput, key, source, size: size ?? DEFAULT_SIZE, isUnreadable: !size });
    return tasks.get(id);
  }

  for (const id of outputIds) await visit(id);
  return [...tasks.values()];
}

export function checkpointOf(tasks) {
  return tasks.map(({ inputs }) => inputs.ckpt_name ?? inputs.unet_name).find(Boolean);
}
