import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { inspect } from '../../../../core/comfy/inspect/inspect.js';
import { summaryOf } from '../../../../core/comfy/inspect/summary.js';
import { jpegWith } from '../../../rig/recipe-pictures.js';
import { sharedData, sharedDataAvailable } from '../../../rig/shared-data.js';

const read = (path) => readFileSync(sharedData(path));
const LABELS = 'images/expected.json';

describe.skipIf(!sharedDataAvailable(LABELS))('pictures from the real tools', () => {
  const labels = sharedData(LABELS) ? JSON.parse(read(LABELS).toString()) : {};

  it.each(Object.keys(labels))('%s matches its labels', async (file) => {
    const { container, note, ...label } = labels[file];
    const summary = summaryOf(await inspect(read(`images/${file}`)));
    expect(summary).toMatchObject(label.generator === 'none' ? { generator: null } : label);
  });

  it('does not take the instructions to an LLM for the prompt', async () => {
    const recipe = await inspect(read('images/comfyui/krea2.png'));
    expect(Object.keys(recipe)).not.toContain('positive');
    expect(Object.keys(recipe)).not.toContain('negative');
  });

  it.each([
    ['civitai/parameters-civitai-resources.txt', [0.4, 0.8, 0.75, 0.2, 0.2, 0.2], { versionId: 691639 }],
    ['civitai/parameters-lora_n-style.txt', [0.65, 0.75], { hash: '8ae0583b06' }],
  ])('%s gives each LoRA once', async (file, weights, model) => {
    const recipe = await inspect(await jpegWith({ comment: read(file).toString() }));
    expect(recipe).toMatchObject({ negative: '', model, loras: weights.map((weight) => ({ weight })) });
  });
});
