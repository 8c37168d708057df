import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { textToImage } from '../../rig/comfy/graphs.js';
import { hasChromium, sharedBrowser } from '../../rig/console.js';
import { pngWith } from '../../rig/recipe-pictures.js';
import { sharedStage } from '../../rig/stage.js';

const graph = textToImage({ checkpoint: 'alpha.safetensors' });
const needy = { ...graph, upscaler: { class_type: 'FancyUpscale', inputs: { image: graph.save.inputs.images } } };
needy.save = { ...graph.save, inputs: { ...graph.save.inputs, images: ['upscaler', 0] } };

describe.runIf(hasChromium)('what this server can do', () => {
  const parts = sharedStage({ discord: false, library: { 'workflows/needy.json': needy } });
  const open = sharedBrowser(parts);
  const press = (page, name) => page.getByRole('button', { name, exact: true }).click();

  it('lists models and near misses, and tries a model', async () => {
    const tab = await open('/workflows');
    const { page } = tab;
    const row = (name) => page.getByRole('row').filter({ hasText: name }).innerText();
    expect(await row('beta.safetensors')).toMatch(/Draws from words\s+Troupe's own graph\s+Ready/);
    expect(await row('needy')).toContain('Install the node FancyUpscale');
    expect(await tab.audit('workflows')).toEqual([]);
    await press(page, 'Try beta');
    await page.getByRole('dialog').getByRole('img').waitFor();
    expect(JSON.stringify(parts.comfy.submitted.at(-1).graph)).toContain('beta.safetensors');
    expect(await tab.audit('workflows-try')).toEqual([]);
  });

  it('takes a PNG that ComfyUI made, refuses another file by name, and switches a workflow off', async () => {
    const { page } = await open('/workflows');
    await page.locator('input[type=file]').setInputFiles([
      { name: 'needy.png', mimeType: 'image/png', buffer: pngWith({ prompt: JSON.stringify(graph) }) },
      { name: 'holiday.png', mimeType: 'image/png', buffer: pngWith({}) },
    ]);
    await page.getByText('Added needy_2. It is ready.').waitFor();
    expect(await page.getByRole('alert').innerText()).toMatch(/^holiday.png: The picture holds no workflow/);
    expect(existsSync(join(parts.troupe.library, 'workflows/needy_2.png'))).toBe(true);
    await press(page, 'Try needy_2');
    await page.getByRole('dialog').getByRole('img').waitFor();
    await page.keyboard.press('Escape');
    await page.getByLabel('Offer needy_2').uncheck();
    const order = () => parts.troupe.post('/api/v1/generate', { prompt: 'a kite', workflow: 'needy_2' });
    await expect.poll(async () => (await order()).status).toBe(403);
  });
});
