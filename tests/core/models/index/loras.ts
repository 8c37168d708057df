import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { writeModel } from '../../../rig/safetensors.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { openIndex } from './open.js';

export async function indexOf(folders, options = {}) {
  const index = await openIndex(folders, options);
  onTestFinished(() => index.close());
  return index;
}

/** An index of one LoRA root, holding `loras` (name without extension to options) and any other `files`. */
export async function withLoras(loras, files = {}) {
  const root = scratchFolder(files);
  const written = Object.fromEntries(
    Object.entries(loras).map(([name, options]) => [name, writeModel(join(root, `${name}.safetensors`), options)]),
  );
  const index = await indexOf({ LORA_DIRS: [root] });
  return { ...index, root, written, lora: (name) => index.models.find('lora', name) };
}
