import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { startCivitai } from '../../rig/civitai/server.js';
import { hasChromium, sharedBrowser } from '../../rig/console.js';
import { writeModel } from '../../rig/safetensors.js';
import { scratchFolder, writeFiles } from '../../rig/scratch.js';
import { sharedStage } from '../../rig/stage.js';

const civitai = await startCivitai();
afterAll(() => civitai.close());

describe.runIf(hasChromium)('the models page', () => {
  const loras = scratchFolder();
  const parts = sharedStage({ discord: false, env: { ...civitai.env, LORA_DIRS: loras, TROUPE_ALLOW_ADULT: 'true' } });
  const open = sharedBrowser(parts);

  const button = (within, name) => within.getByRole('button', { name, exact: true });
  const titles = (page) => expect.poll(() => page.locator('.card-title').allTextContents());
  const report = (page) => expect.poll(() => page.getByRole('region', { name: 'Task' }).innerText());
  const publish = (file, options) =>
    civitai.publish({ bytes: writeModel(join(loras, `${file}.safetensors`)).bytes, ...options });

  it('scans, identifies, and says what became of each model', async () => {
    const tab = await open('/models?type=lora');
    const { page } = tab;
    publish('ink', { name: '<i>Ink</i> Wash' });
    publish('styles/glow', { name: 'Night Glow', trainedWords: ['glow', 'neon rim light'], images: [4] });
    writeModel(join(loras, 'homemade.safetensors'));
    writeFiles(loras, { 'cut.safetensors': '<html>Sign in</html>' });

    await button(page, 'Scan').click();
    await titles(page).toEqual(['cut', 'homemade', 'ink', 'glow']);
    await page.locator('.card', { hasText: 'cut' }).getByText('Broken').waitFor();
    await button(page, 'Identify').click();
    await titles(page).toEqual(['cut', 'homemade', '<i>Ink</i> Wash', 'Night Glow']);
    await page.reload();
    await report(page).toMatch(/Identify\s+Done\s+2 of \d done/);
    await page.getByText(/^Skipped/).click();
    await report(page).toMatch(/homemade.safetensors .*Civitai/);
    expect(await tab.audit('models')).toEqual([]);
  });

  it('blurs previews from the chosen level until they are clicked', async () => {
    const { page } = await open('/models');
    const blurred = () => expect.poll(() => page.locator('.card:has(.blurred) .card-title').allTextContents());
    await blurred().toEqual(['Night Glow']);
    await page.getByLabel('Blur previews').selectOption('From X');
    await blurred().toEqual([]);
    await page.getByLabel('Blur previews').selectOption('All');
    await page.reload();
    await blurred().toEqual(['<i>Ink</i> Wash', 'Night Glow']);
    await button(page, 'R · Show Night Glow').click();
    await blurred().toEqual(['<i>Ink</i> Wash']);
  });

  it('filters through the address', async () => {
    const { page } = await open('/models?trigger=inkwash');
    await titles(page).toEqual(['<i>Ink</i> Wash']);
    await page.getByLabel('Trigger').fill('');
    await page.getByLabel('State').selectOption('Broken');
    await titles(page).toEqual(['cut']);
    await page.getByRole('link', { name: 'Embeddings' }).click();
    await page.getByText('No model matches').waitFor();
    expect(new URL(page.url()).search).toBe('?state=broken&type=embedding');
  });

  it("shows a model, and writes an edit to the model's sidecar", async () => {
    const tab = await open('/models?query=glow');
    const { page } = tab;
    await page.getByRole('link', { name: 'Night Glow' }).press('Enter');
    const box = page.getByRole('dialog', { name: 'Night Glow' });
    await box.getByText('neon rim light').waitFor();
    expect(await tab.audit('models-one')).toEqual([]);
    await button(box, 'Edit').click();
    await box.getByLabel('Triggers').fill('afterglow\n');
    await box.getByLabel('Strength').fill('0.7');
    await button(box, 'Favourite').click();
    await page.locator('.card').getByText('Favourite').waitFor();
    const asked = tab.answer(false);
    await page.keyboard.press('Escape');
    expect(await asked).toContain('without saving');
    await button(box, 'Save').click();
    await page.locator('.card').getByText('afterglow').waitFor();
    expect(JSON.parse(readFileSync(join(loras, 'styles/glow.metadata.json'), 'utf8'))).toMatchObject({
      civitai: { trainedWords: ['afterglow'] },
      usage_tips: '{"strength":0.7}',
    });
  });

  it('downloads, with an error for each item that failed', async () => {
    const [chalk, early] = [civitai.publish({ name: 'Chalk' }), civitai.publish()];
    civitai.gate(early.versionId, 'early');
    const tab = await open('/models');
    const { page } = tab;
    await button(page, 'Download').click();
    const sources = page.getByRole('textbox', { name: 'Models' });
    await sources.fill('chalk, please');
    await button(page, 'Start the download').click();
    await page.getByRole('dialog').getByRole('alert').waitFor();
    expect(await tab.audit('models-download')).toEqual([]);

    await sources.fill(`${civitai.url}/models/${chalk.modelId}\n\n${early.versionId}\n${'ab'.repeat(32)}`);
    await page.getByLabel('Folder').fill('dry');
    await button(page, 'Start the download').click();
    await report(page).toMatch(/1 of 3 done, 2 failed[\s\S]*early access[\s\S]*abab/i);
    await titles(page).toContain('Chalk');
    expect(existsSync(join(loras, 'dry', chalk.fileName))).toBe(true);
  });

  it('says that a download is on a server, or was there already, or failed altogether', async () => {
    const { versionId } = civitai.publish({ name: 'Umber', fileName: 'umber.safetensors' });
    parts.comfy.settings.loras.push('umber.safetensors');
    const download = async (version_id) =>
      (await parts.troupe.post('/api/v1/models/download', { sources: [{ version_id }] })).body.id;
    const tab = await open(`/models?query=umber&task=${await download(versionId)}`);
    const { page } = tab;
    await report(page).toMatch(/Done\s+1 of 1 done[\s\S]*Umber Size: \d/);
    await expect.poll(() => page.locator('.card').innerText()).not.toContain('On no server');
    await tab.goto(`/tasks/${await download(versionId)}`);
    await page.getByText('0 of 1 done, 1 already there').waitFor();
    await page.getByText('It was there already.').waitFor();
    await tab.goto(`/tasks/${await download(987_654)}`);
    await page.locator('.notice .badge.bad', { hasText: 'Failed' }).waitFor();
  });

  it('links a model by hand, finds its update, moves it, and keeps its task to itself', async () => {
    const { modelId, versionId } = civitai.publish({ name: 'Home Brew' });
    civitai.publish({ modelId, version: { name: 'Second brew' } });
    const { page } = await open('/models?type=lora');
    await page.getByRole('link', { name: 'homemade' }).click();
    await button(page, 'Link by hand').click();
    await page.getByLabel('Its page or version').fill(String(versionId));
    await page.keyboard.press('Enter');
    await button(page, 'Check for updates').click();
    await report(page).toContain('Newer: Second brew');
    await button(page, 'Move or rename').click();
    await page.getByLabel('Path').fill('own/brew.safetensors');
    await page.keyboard.press('Enter');
    await page.getByRole('dialog').getByText('own/brew.safetensors').waitFor();
    expect(existsSync(join(loras, 'own/brew.safetensors'))).toBe(true);
    await button(page, 'Check for updates').click();
    await report(page).toContain('Newer');
    await page.keyboard.press('Escape');
    await page.getByRole('link', { name: 'Night Glow' }).press('Enter');
    await page.getByRole('dialog', { name: 'Night Glow' }).waitFor();
    expect(await page.getByRole('region', { name: 'Task' }).count()).toBe(0);
  });

  it('shows the progress of a download, which can be cancelled', async () => {
    civitai.fault(/^\/files/, { stallAfter: 1000 });
    const { body } = await parts.troupe.post('/api/v1/models/download', {
      sources: [{ version_id: civitai.publish().versionId }],
    });
    const { page } = await open(`/models?task=${body.id}`);
    await page.getByRole('progressbar', { name: 'Download' }).waitFor();
    await report(page).toMatch(/\.safetensors: \d+ of \d+ MB/);
    await button(page, 'Cancel').click();
    await report(page).toContain('Cancelled');
    await button(page, 'Dismiss').click();
    await page.waitForURL('**/models');
  });
});
