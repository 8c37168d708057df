import { createHash } from 'node:crypto';
import { declaredInputs, MATCH_TYPE } from './dynamic-inputs.js';
import { isUpload } from './input-values.js';
import { pythonJson } from './python-json.js';
import { DEFAULT_SIZE, outputSize, sizeOfFile } from './sizes.js';
import { outputValues, receivedValue } from './values.js';

const PICTURE_TYPES = ['IMAGE', 'LATENT', 'VIDEO', MATCH_TYPE];
const VALUE_TYPES = ['INT', 'FLOAT', 'STRING', 'BOOLEAN', 'COMBO', '*', MATCH_TYPE];
const UNKNOWN_STEPS = 8;

const takesValue = ([type]) => VALUE_TYPES.includes(String(type).split(',')[0]);

/** A switch runs only the branch that it takes. */
const isSwitchedOff = (name, inputs) => name === (inputs.switch ? 'on_false' : 'on_true');

/** How many steps a sampler takes. A scheduler has `steps` too, but only hands them on as sigmas. */
function samplerSteps(inputs, parents, outputTypes) {
  if (outputTypes.includes('SIGMAS')) return undefined;
  if (parents.sigmas) return parents.sigmas.inputs.steps ?? UNKNOWN_STEPS;
  return inputs.steps > 0 ? inputs.steps : undefined;
}

/**
 * The nodes that the outputs depend on, ancestors first. A task's `key` covers its class, literal inputs and
 * ancestors but no node ids, so it serves both as the cache key and as the seed of the picture.
 */
export async function planWork(graph, outputIds, table, files) {
  const tasks = new Map();

  async function visit(id) {
    if (tasks.has(id)) return tasks.get(id);
    const { class_type, inputs: given } = graph[id];
    const { input, output, output_node: isOutput } = table[class_type];
    const identity = [class_type];
    const inputs = {};
    const parents = {};
    let source = null;
    let picture = null;
    let failure = null;
    for (const { name, spec, isRequired, isUnchosen } of declaredInputs(input, given)) {
      if (isUnchosen && isRequired && !name.includes('.')) failure = 'missing_argument';
      if (!(name in given) || (class_type === 'ComfySwitchNode' && isSwitchedOff(name, inputs))) continue;
      const value = given[name];
      const parent = Array.isArray(value) && Object.hasOwn(graph, value[0]) ? await visit(value[0]) : undefined;
      const file = isUpload(spec) ? files.findAnnotated(String(value)) : undefined;
      parents[name] = parent;
      inputs[name] = parent && takesValue(spec) ? receivedValue(outputValues(parent)[value[1]], spec) : value;
      if (parent && PICTURE_TYPES.includes(spec[0])) source ??= parent;
      if (file && spec[1].image_upload) picture = file;
      identity.push(name, parent ? [parent.key, value[1]] : value, file?.digest);
    }
    const size = picture
      ? await sizeOfFile(picture).catch(() => undefined)
      : outputSize({ class_type, inputs }, source?.size, graph);
    if (!size) failure = 'unreadable_picture';
    const key = createHash('sha256').update(pythonJson(identity)).digest('hex');
    const steps = samplerSteps(inputs, parents, output);
    tasks.set(id, { id, class_type, inputs, isOutput, key, source, steps, size: size ?? DEFAULT_SIZE, failure });
    return tasks.get(id);
  }

  for (const id of outputIds) await visit(id);
  return [...tasks.values()];
}

export function checkpointOf(tasks) {
  return tasks.map(({ inputs }) => inputs.ckpt_name ?? inputs.unet_name).find(Boolean);
}
