import { resolve } from 'node:path';
import { codeOf } from '../../base/common/errors.js';
import { matchModelName } from '../../base/common/model-names.js';
import type { Settings } from '../../base/settings/schema.js';
import { examine } from '../../models/index/examine.js';
import type { Model, ModelType } from '../../models/index/model.js';
import { describeModel } from '../../models/index/records.js';
import { type FoundFile, walk } from '../../models/index/walk.js';
import type { ModelSource } from './known-models.js';

type Roots = Pick<Settings, 'LORA_DIRS' | 'CHECKPOINT_DIRS' | 'DIFFUSION_MODEL_DIRS' | 'EMBEDDING_DIRS'>;

const NONE: readonly Model[] = [];

/** For planning without a home: it lists the roots, and reads only the headers and sidecars of what is looked up. */
export async function modelsOnDisk(roots: Roots): Promise<ModelSource> {
  const [lora, checkpoint, embedding] = await Promise.all([
    finder('lora', roots.LORA_DIRS),
    finder('checkpoint', [...roots.CHECKPOINT_DIRS, ...roots.DIFFUSION_MODEL_DIRS]),
    finder('embedding', roots.EMBEDDING_DIRS),
  ]);
  const finders = { lora, checkpoint, diffusion_model: checkpoint, embedding };
  return { find: (type, name) => finders[type](name), list: () => NONE };
}

async function finder(type: ModelType, roots: string[]): Promise<(typed: string) => Model | undefined> {
  const { files } = await walk(roots.map((root) => resolve(root)));
  // Reversed, so that the first root wins, as it does in ComfyUI.
  const byName = new Map(files.toReversed().map((file) => [file.name, file]));
  const names = [...byName.keys()];
  const read = new Map<FoundFile, Model | undefined>();
  return (typed) => {
    const [name = '', ...others] = matchModelName(typed, names);
    const file = byName.get(name);
    if (!file || others.length > 0) return undefined;
    if (!read.has(file)) read.set(file, readModel(type, file));
    return read.get(file);
  };
}

function readModel(type: ModelType, { siblings, ...found }: FoundFile): Model | undefined {
  try {
    const file = examine({ ...found, type, id: found.path, rootStamp: '' }, siblings);
    return describeModel({ ...file, file, servers: [] });
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}
