import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { hasChromium, sharedBrowser } from '../../rig/console.js';
import { sharedStage } from '../../rig/stage.js';

const MARKUP = '<b>Mara</b>';
const picture = () =>
  sharp({ create: { width: 128, height: 128, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();
const library = {
  'characters/mara.json': { character_id: 'mara', character_name: MARKUP, identity: { hair: 'auburn hair' } },
  'characters/ivo.json': { character_id: 'ivo', character_name: 'Ivo', identity: { hair: 'black hair' } },
  'scenes/pier.json': { scene_id: 'pier', scene_name: 'Pier', scene: { background: 'wooden pier' } },
  'presets/card.json': { preset_id: 'card', preset_name: 'Card', prompt: 'postcard', scene: 'pier', seed: 5 },
};

describe.runIf(hasChromium)('the generator', () => {
  const parts = sharedStage({ discord: false, library });
  const open = sharedBrowser(parts);
  const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
  const previewed = (page, text, part = 'positive') => page.locator(`[data-part=${part}]`, { hasText: text });
  const pictures = (page) => page.getByLabel('Results').getByRole('link');

  it('previews a mix, keeps it in the address, and remembers extra text for each entry', async () => {
    const tab = await open('/generate');
    const { page } = tab;
    await press(page, 'Choose character');
    await page.getByRole('button', { name: MARKUP }).waitFor();
    expect(await tab.audit('generate-picker')).toEqual([]);
    await press(page, MARKUP);
    await press(page, 'Randomise scene');
    await previewed(page, /auburn hair.*wooden pier/).waitFor();
    await press(page, `Extra text for ${MARKUP}`);
    await page.getByLabel('Extra positive').fill('paper lantern');
    await page.getByLabel('Extra negative').fill('umbrella');
    await previewed(page, 'umbrella', 'negative').waitFor();
    await page.waitForURL('**/generate?character=mara&scene=random');

    await tab.goto('/generate?character=ivo');
    expect(await previewed(page, 'black hair').textContent()).not.toContain('paper lantern');
    await tab.goto('/generate?character=mara');
    await previewed(page, 'paper lantern').waitFor();
    await press(page, 'Generate');
    await pictures(page).waitFor();
    expect(JSON.stringify(parts.comfy.submitted.at(-1).graph)).toContain('paper lantern');
    expect(await tab.audit('generate')).toEqual([]);
  });

  it("offers the servers' checkpoints, which have no library entry", async () => {
    const tab = await open('/generate?character=ivo');
    const { page } = tab;
    const offered = () => page.getByRole('dialog').locator('.card-title').allTextContents();
    await press(page, 'Choose checkpoint');
    await expect.poll(offered).toEqual(['alpha.safetensors', 'beta.safetensors']);
    expect(await tab.audit('generate-checkpoints')).toEqual([]);
    await page.getByRole('searchbox').fill('bet');
    await expect.poll(offered).toEqual(['beta.safetensors']);
    await press(page, 'beta.safetensors');
    await press(page, 'Generate');
    await pictures(page).waitFor();
    expect(JSON.stringify(parts.comfy.submitted.at(-1).graph)).toContain('beta.safetensors');

    await parts.troupe.post('/api/v1/library/checkpoints', { checkpoint_path: 'beta', checkpoint_name: 'Second' });
    await press(page, 'Choose checkpoint');
    await expect.poll(offered).toEqual(['Second', 'alpha.safetensors']);
  });

  it('says what is wrong with a selection, and shows progress that can be cancelled', async () => {
    const { page } = await open('/generate?character=nobody');
    await page.getByRole('alert').getByText('nobody').waitFor();
    await press(page, 'Remove nobody');
    await page.getByLabel('Prompt', { exact: true }).fill('a lighthouse');
    parts.comfy.hold();
    await press(page, 'Generate');
    await page.getByRole('progressbar').waitFor();
    await press(page, 'Cancel');
    await page.getByLabel('Results').getByText('Cancelled').waitFor();
    parts.comfy.release();
  });

  it('runs Endless up to its cap with new seeds, and stops when told', async () => {
    const { page } = await open('/generate?preset=card');
    const before = parts.comfy.submitted.length;
    await page.getByLabel('Endless cap').fill('2');
    await press(page, 'Endless');
    await page.getByText('Endless reached its cap of 2 pictures').waitFor();
    const seeds = parts.comfy.submitted.slice(before).map(({ graph }) => JSON.stringify(graph).match(/seed":\d+/)[0]);
    expect([seeds.length, new Set(seeds).size]).toEqual([2, 2]);

    parts.comfy.hold();
    await press(page, 'Endless');
    await page.getByRole('button', { name: 'Cancel' }).waitFor();
    await press(page, 'Stop');
    await page.getByText('Endless stopped after 0 pictures').waitFor();
    await page.getByLabel('Results').getByText('Cancelled').waitFor();
    parts.comfy.release();
  });

  it('previews a preset with its own seed', async () => {
    const { page } = await open('/generate?preset=card&prompt={a|b|c|d|e|f|g|h}{a|b|c|d|e|f|g|h}{a|b|c|d|e|f|g|h}');
    const prompt = new URL(page.url()).searchParams.get('prompt');
    const { positive } = (await parts.troupe.post('/api/v1/prompt/preview', { preset: 'card', prompt })).body;
    expect(await previewed(page, 'postcard').textContent()).toBe(positive);
  });

  it('keeps the mix and its extra text through a visit to the library and a rename there', async () => {
    await parts.troupe.post('/api/v1/library/styles', { style_id: 'chalk', style: { artistic_style: 'chalk lines' } });
    const { page } = await open('/generate?style=chalk&prompt=gulls');
    await press(page, 'Extra text for chalk');
    await page.getByLabel('Extra positive').fill('smudged');
    await page.getByRole('link', { name: 'chalk' }).click();
    await press(page, 'Rename');
    await page.getByRole('dialog').getByLabel('Id').fill('pastel');
    await page.keyboard.press('Enter');
    await page.waitForURL('**/styles/pastel');
    await page.getByRole('link', { name: 'Generate', exact: true }).click();
    await previewed(page, /gulls, smudged/).waitFor();
    await page.waitForURL('**/generate?*style=pastel*');
  });

  it('takes several characters and a picture', async () => {
    const tab = await open('/generate?character=ivo');
    const { page } = tab;
    await press(page, 'Add character');
    await press(page, MARKUP);
    await previewed(page, /black hair[\s\S]*auburn hair/).waitFor();
    await page
      .locator('input[type=file]')
      .setInputFiles({ name: 'sketch.png', mimeType: 'image/png', buffer: await picture() });
    await page.getByLabel('Strength').fill('0.35');
    expect(await tab.audit('generate-picture')).toEqual([]);
    await press(page, 'Generate');
    await pictures(page).waitFor();
    expect(JSON.stringify(parts.comfy.submitted.at(-1).graph)).toMatch(
      /LoadImage[\s\S]*"denoise":0.35|"denoise":0.35[\s\S]*LoadImage/,
    );
  });

  it('saves a preset that gives the same prompt', async () => {
    const selection = { preset: 'card', character: 'ivo', prompt: 'gulls' };
    const { page } = await open(`/generate?${new URLSearchParams(selection)}`);
    await press(page, 'Save as a preset');
    await page.getByLabel('Name').fill('Ivo by the sea');
    await page.keyboard.press('Enter');
    await page.getByRole('link', { name: 'Ivo by the sea' }).click();
    await page.getByRole('heading', { name: 'Ivo by the sea' }).waitFor();
    const plan = async (body) => (await parts.troupe.post('/api/v1/prompt/preview', body)).body;
    const original = await plan(selection);
    expect(original.positive).toContain('gulls');
    expect(await plan({ preset: 'Ivo by the sea' })).toEqual(original);
  });
});
