import { join } from 'node:path';
import { writeModel } from '../../../rig/safetensors.js';
import { scratchFolder } from '../../../rig/scratch.js';

export const SIZE = { width: 64, height: 64 };
export const file = (name) => `${name}.safetensors`;

/** A model with a sidecar. `model` is Civitai's part about the whole model, which holds flags and licence. */
export const described = ({ words = [], tips, level, model = {}, family, ...sidecar } = {}) => ({
  family,
  sidecar: { usage_tips: JSON.stringify(tips), civitai: { trainedWords: words, nsfwLevel: level, model }, ...sidecar },
});

/** Writes the models into roots of their own, and gives the settings and the names for a server's lists. */
export function shelf(models) {
  const folder = scratchFolder();
  const write = (type, name, model) => writeModel(join(folder, type, file(name)), model);
  const env = {};
  const lists = {};
  for (const [type, ofType] of Object.entries(models)) {
    for (const [name, model] of Object.entries(ofType)) write(type, name, model);
    env[`${type.toUpperCase()}_DIRS`] = join(folder, type);
    lists[`${type}s`] = Object.keys(ofType).map(file);
  }
  return { folder, env, lists, write };
}

export const loadedBy = ({ graph }) =>
  Object.values(graph).flatMap(({ inputs }) => inputs.lora_name?.replace('.safetensors', '') ?? []);
