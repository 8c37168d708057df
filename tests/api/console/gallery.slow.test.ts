import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { hasChromium, sharedBrowser } from '../../rig/console.js';
import { sharedStage } from '../../rig/stage.js';

const NAME = '<b>Mara</b> Voss';
const library = {
  'characters/mara.json': { character_name: NAME, identity: { base_specs: 'sea captain' } },
  'scenes/pier.json': { scene_name: 'Pier', scene: { background: 'wooden pier' } },
  'scenes/casino.json': { scene_name: 'Casino', scene: { background: 'card table' }, nsfw: true },
};
const RECORD_VIDEO = `(async () => {
  const canvas = new OffscreenCanvas(64, 64);
  const track = new MediaStreamTrackGenerator({ kind: 'video' });
  const recorder = new MediaRecorder(new MediaStream([track]), { mimeType: 'video/webm' });
  const [writer, chunks] = [track.writable.getWriter(), []];
  recorder.ondataavailable = ({ data }) => data.size > 0 && chunks.push(data);
  recorder.start(50);
  while (chunks.length < 6) {
    canvas.getContext('2d').fillRect(0, 0, chunks.length * 8, 64);
    await writer.write(new VideoFrame(canvas, { timestamp: Math.round(performance.now() * 1000) }));
    await new Promise(requestAnimationFrame);
  }
  await new Promise((resolve) => { recorder.onstop = resolve; recorder.stop(); });
  return [...new Uint8Array(await new Blob(chunks).arrayBuffer())];
})()`;

describe.runIf(hasChromium)('the gallery', () => {
  const parts = sharedStage({ discord: false, library, env: { TROUPE_ALLOW_ADULT: 'true' } });
  const open = sharedBrowser(parts);
  const stored = async (text) =>
    (await parts.troupe.get(`/api/v1/gallery?text=${text}`)).body.items.map(({ id }) => id);
  const cards = (page) => expect.poll(() => page.locator('.card').count());
  const button = (within, name) => within.getByRole('button', { name, exact: true });

  /** The ids, newest first. */
  async function make(prompt, selection = {}) {
    for (const id of await parts.troupe.generate({ prompt, width: 64, height: 96, ...selection })) {
      await parts.troupe.job(id);
    }
    return stored(prompt);
  }

  it('says when it is empty, and why a filter is refused', async () => {
    const tab = await open('/gallery');
    await tab.page.getByText('No images yet').waitFor();
    await tab.goto('/gallery?since=someday');
    expect(await tab.page.getByRole('alert').innerText()).toContain('is not a date');
    expect(await tab.audit('gallery-error')).toEqual([]);
    await tab.goto('/gallery/nothing');
    await tab.page.getByRole('dialog').getByRole('alert').waitFor();
  });

  it('keeps its filters in the address', async () => {
    await make('kite', { character: 'mara', count: 3 });
    await make('barge', { scene: 'pier', count: 2 });
    const tab = await open('/gallery');
    const { page } = tab;
    await cards(page).toBe(5);
    expect(await page.locator('.card b').count()).toBe(0);
    await page.getByLabel('Character').fill('vos');
    await cards(page).toBe(3);
    await page.getByLabel('Character').fill(NAME);
    await page.getByLabel('Words of the prompt').fill('barge');
    await page.getByText('No image matches').waitFor();
    expect(Object.fromEntries(new URL(page.url()).searchParams)).toEqual({ character: NAME, text: 'barge' });
    await button(page, 'Clear the filters').click();
    await cards(page).toBe(5);
    await tab.goto('/gallery?scene=Pier');
    await cards(page).toBe(2);
    expect(await page.getByLabel('Scene').inputValue()).toBe('Pier');
  });

  it('walks the lightbox by keyboard, shows the plan, sets covers and remakes', async () => {
    await make('lantern', { character: 'mara', lora: 'ink:0.6', seed: '700' });
    const [newest, older] = await make('lantern', { seed: '701' });
    const tab = await open('/gallery?text=lantern');
    const { page } = tab;
    const box = page.getByRole('dialog').first();
    await page.locator('.card a').first().press('Enter');
    await box.getByText('701', { exact: true }).waitFor();
    await page.keyboard.press('ArrowRight');
    await box.getByText('700', { exact: true }).waitFor();
    expect(page.url()).toContain(`/gallery/${older}?text=lantern`);
    expect(await box.innerText()).toMatch(/lantern[\s\S]*<b>Mara<\/b> Voss[\s\S]*ink.safetensors at 0.6/);
    expect(await tab.audit('gallery-lightbox')).toEqual([]);

    await button(box, `Set as cover of ${NAME}`).click();
    await page.getByText(`It is now the cover of ${NAME}.`).waitFor();
    await button(box, 'Set as cover of any entry…').click();
    await page.getByLabel('Kind').selectOption('scene');
    await page.getByLabel('Entry', { exact: true }).fill('Pier');
    await page.keyboard.press('ArrowLeft');
    await page.keyboard.press('Enter');
    await page.getByText('It is now the cover of Pier.').waitFor();
    expect(page.url()).toContain(older);
    for (const entry of ['characters/mara', 'scenes/pier']) {
      expect((await parts.troupe.get(`/api/v1/library/${entry}/cover`)).headers.get('x-cover-fallback')).toBe('false');
    }

    await page.keyboard.press('ArrowLeft');
    await page.waitForURL(`**/${newest}?*`);
    await button(box, 'Remake').click();
    await box.getByRole('link', { name: 'Open the new image' }).click();
    await page.waitForURL(`**/${(await stored('lantern'))[0]}?*`);
    await box.getByText('701', { exact: true }).waitFor();
    await page.keyboard.press('Escape');
    await box.waitFor({ state: 'detached' });
    await cards(page).toBe(3);
    expect(await page.evaluate('document.activeElement.href')).toContain(newest);
  });

  it("extends a picture, and keeps that job out of the next picture's view", async () => {
    await make('skiff', { count: 2 });
    const tab = await open('/gallery?text=skiff');
    const { page } = tab;
    await page.locator('.card a').first().click();
    await button(page, 'Extend').click();
    await page.getByLabel('Where to').selectOption('left');
    expect(await tab.audit('gallery-step')).toEqual([]);
    await button(page.getByRole('dialog', { name: 'Extend' }), 'Extend').click();
    await page.getByRole('link', { name: 'Open the new image' }).waitFor();
    expect(JSON.stringify(parts.comfy.submitted.at(-1).graph)).toContain('"left":32');
    await button(page, 'Older image').click();
    await page.getByRole('link', { name: 'Open the new image' }).waitFor({ state: 'detached' });
  });

  it('blurs an adult image until it is clicked, in the grid and at its own address', async () => {
    const [id] = await make('dice', { scene: 'casino' });
    const tab = await open('/gallery');
    const { page } = tab;
    const filterOf = (selector) => page.evaluate(`getComputedStyle(document.querySelector('${selector}')).filter`);
    expect(await filterOf('.card img')).toContain('blur');
    expect(await filterOf('.card + .card img')).toBe('none');
    await page.locator('.card').first().getByRole('checkbox').check();
    expect(await tab.audit('gallery')).toEqual([]);
    await page.getByRole('button', { name: /^Adult/ }).click();
    await expect.poll(() => filterOf('.card img')).toBe('none');

    await tab.goto(`/gallery/${id}`);
    expect(await filterOf('dialog img')).toContain('blur');
    await page
      .getByRole('dialog')
      .getByRole('button', { name: /^Adult/ })
      .press('Enter');
    await expect.poll(() => filterOf('dialog img')).toBe('none');
  });

  it('asks before deleting, and spares what a filter has hidden', async () => {
    await make('anchor');
    await make('anchor buoy', { count: 3 });
    const { page } = await open('/gallery?text=anchor');
    await page.locator('.card').first().getByRole('checkbox').press('Space');
    await button(page, 'Select all 4').click();
    await page.getByLabel('Words of the prompt').fill('buoy');
    await page.getByText('3 selected').waitFor();
    await button(page, 'Delete').click();
    await button(page, 'Cancel').click();
    expect(await stored('anchor')).toHaveLength(4);
    await button(page, 'Delete').click();
    await button(page, 'Delete 3 images').click();
    await page.getByText('No image matches').waitFor();
    expect(await stored('anchor')).toHaveLength(1);

    await page.getByLabel('Words of the prompt').fill('anchor');
    await page.locator('.card a').click();
    await button(page.getByRole('dialog'), 'Delete').click();
    await button(page, 'Delete 1 image').click();
    await page.waitForURL('**/gallery?text=anchor');
    expect(await stored('anchor')).toEqual([]);
  });

  it('plays a video', async () => {
    const [id] = await make('reel');
    const tab = await open('/gallery?text=reel');
    const { page } = tab;
    // The simulated ComfyUI makes no videos, so the browser records one to stand in the image's place.
    writeFileSync(join(parts.troupe.home, 'images', 'reel.webm'), Buffer.from(await page.evaluate(RECORD_VIDEO)));
    const db = new Sqlite(join(parts.troupe.home, 'troupe.db'));
    db.prepare("UPDATE images SET file = 'reel.webm', width = 0, height = 0 WHERE id = ?").run(id);
    db.close();

    await page.emulateMedia({ reducedMotion: 'no-preference' });
    await tab.goto('/gallery?text=reel');
    await page.locator('.card', { hasText: 'Video' }).getByRole('link').click();
    await expect.poll(() => page.evaluate("document.querySelector('video')?.played.length")).toBe(1);
    expect(await page.getByRole('button', { name: /cover/ }).count()).toBe(0);
  });
});
