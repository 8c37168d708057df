import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { startCivitai } from '../../rig/civitai/server.js';
import { hasChromium, sharedBrowser } from '../../rig/console.js';
import { a1111Png, pngWith } from '../../rig/recipe-pictures.js';
import { scratchFolder } from '../../rig/scratch.js';
import { sharedStage } from '../../rig/stage.js';

const civitai = await startCivitai();
afterAll(() => civitai.close());

describe.runIf(hasChromium)('the recipes page', () => {
  const loras = scratchFolder();
  const parts = sharedStage({ discord: false, env: { ...civitai.env, LORA_DIRS: loras } });
  const open = sharedBrowser(parts);

  const button = (within, name) => within.getByRole('button', { name, exact: true });
  const cards = (page) => expect.poll(() => page.locator('.card').count());
  const report = (page) => expect.poll(() => page.getByRole('region', { name: 'Task' }).innerText());
  const choose = async (page, files) => {
    const [chooser] = await Promise.all([
      page.waitForEvent('filechooser'),
      button(page, 'Choose files').press('Enter'),
    ]);
    await chooser.setFiles(Object.entries(files).map(([name, buffer]) => ({ name, buffer, mimeType: 'image/png' })));
  };

  it('imports chosen files, and says why others were left out', async () => {
    const tab = await open('/recipes');
    const { page } = tab;
    await page.getByText('No recipes yet').waitFor();
    await choose(page, {
      'lighthouse.png': a1111Png('a <b>lighthouse</b> at dusk', 'blurry', { Size: '64x64' }),
      'plain.png': pngWith({}),
      'notes.png': Buffer.from('not a picture'),
    });
    await cards(page).toBe(1);
    await report(page).toMatch(/1 of 3 done, 1 skipped, 1 failed[\s\S]*notes.png \w+/);
    await page.getByText(/^Skipped/).click();
    await report(page).toContain('plain.png It has no recipe.');
    expect(await tab.audit('recipes')).toEqual([]);
  });

  it('imports a dropped picture, and gets its missing LoRAs with one button', async () => {
    const chalk = civitai.publish({ fileName: 'chalk.safetensors' });
    const hashes = `"chalk: ${chalk.sha256.slice(0, 10)}, lost: 0123456789"`;
    const picture = a1111Png('a windmill <lora:chalk:0.7> <lora:lost:1>', '', { 'Lora hashes': hashes });
    const tab = await open('/recipes?query=windmill');
    const { page } = tab;
    const dataTransfer = await page.evaluateHandle(`{
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array([${[...picture]}])], 'windmill.png'));
      transfer;
    }`);
    await page.dispatchEvent('h1', 'drop', { dataTransfer });
    await page.locator('.card', { hasText: '2 LoRAs missing' }).getByRole('link').click();
    await button(page, 'Get 2 missing LoRAs').click();
    await report(page).toMatch(/1 of 2 done, 1 failed[\s\S]*lost \w+/);
    await button(page, 'Get 1 missing LoRA').waitFor();
    expect(existsSync(join(loras, 'chalk.safetensors'))).toBe(true);
    expect(await tab.audit('recipes-one')).toEqual([]);

    await page.keyboard.press('Escape');
    await button(page, 'Get all missing LoRAs').click();
    await button(page.getByRole('dialog'), 'Download').click();
    await report(page).toContain('0 of 1 done, 1 failed');
  });

  it('remakes, edits, saves as a preset and deletes a recipe', async () => {
    const { page } = await open('/recipes?query=lighthouse');
    await page.getByLabel('Blur pictures').check();
    await page.locator('.card .blurred').waitFor();
    await page.locator('.card-title').click();
    const box = page.getByRole('dialog').first();
    await box.locator('pre', { hasText: 'a <b>lighthouse</b> at dusk' }).waitFor();
    await button(box, 'Edit').click();
    await box.getByLabel('Title').fill('Evening light');
    await box.getByLabel('Prompt', { exact: true }).fill('a lighthouse at dawn');
    await button(box, 'Save').click();
    await page.getByRole('dialog', { name: 'Evening light' }).waitFor();

    await button(box, 'Remake').click();
    await box.getByRole('link', { name: 'Open the new image' }).waitFor();
    expect((await parts.troupe.get('/api/v1/gallery?text=lighthouse dawn')).body.items).toHaveLength(1);
    await button(box, 'Save as a preset').click();
    await page.keyboard.press('Enter');
    await box.getByRole('link', { name: 'Evening light' }).waitFor();
    await button(box, 'Save as a preset').click();
    await page.keyboard.press('Enter');
    await page.getByRole('alert').waitFor();
    await page.getByLabel('Name').fill('Morning light');
    await page.keyboard.press('Enter');
    await box.getByRole('link', { name: 'Morning light' }).waitFor();

    await button(box, 'Delete').click();
    await button(page, 'Delete the recipe').click();
    await page.getByText('No recipe matches').waitFor();
  });
});
