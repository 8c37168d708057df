import { describe, expect, it } from 'vitest';
import { hasChromium, sharedBrowser } from '../../rig/console.js';
import { SMALL } from '../../rig/rendered.js';
import { sharedStage } from '../../rig/stage.js';

describe.runIf(hasChromium)('Home', () => {
  const parts = sharedStage({ discord: false, comfy: { previews: true } });
  const open = sharedBrowser(parts);
  const queue = async () => (await parts.troupe.get('/api/v1/queue')).body;

  it('lists what a new install lacks, until that is hidden', async () => {
    const tab = await open('/');
    const { page } = tab;
    await page.getByText('3 of 6 done').waitFor();
    expect(await page.getByRole('listitem').filter({ hasText: 'Connect Discord' }).textContent()).toContain(
      'DISCORD_TOKEN',
    );
    expect(await tab.audit('home-new')).toEqual([]);
    await page.getByRole('button', { name: 'Hide' }).click();
    await tab.goto('/');
    expect(await page.getByText('Before the curtain rises').count()).toBe(0);
  });

  it('follows jobs with their previews, cancels one, and charts the rest', async () => {
    const { troupe, comfy } = parts;
    const tab = await open('/');
    const { page } = tab;
    comfy.hold();
    await troupe.generate({ prompt: '<img src=x> kite', ...SMALL, count: 2 });
    const [unwanted] = await troupe.generate({ prompt: 'a heron', ...SMALL });
    await page.getByText('1 rendering, 2 waiting').waitFor();
    await expect.poll(() => page.getByAltText('Preview').evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
    await expect.poll(() => page.getByText('<img src=x> kite').count()).toBe(2);
    await page.getByRole('button', { name: 'Cancel a heron' }).click();
    expect((await troupe.job(unwanted)).status).toBe('cancelled');
    expect(await tab.audit('home-busy')).toEqual([]);

    comfy.release();
    await page.getByText('The stage is empty').waitFor();
    await page.getByRole('combobox', { name: 'Period' }).selectOption('hour');
    await page.getByText('2 images').waitFor();
    expect(page.url()).toContain('period=hour');
    expect(await tab.audit('home-charts')).toEqual([]);
  });

  it('drains a server, pauses and clears the queue, and resumes both', async () => {
    const { page } = await open('/');
    const press = (name) => page.getByRole('button', { name, exact: true }).click();
    await press(/^Drain/);
    await press('Pause');
    await expect.poll(queue).toMatchObject({ paused: true, servers: [{ state: 'drained' }] });
    await parts.troupe.generate({ prompt: 'a kite', ...SMALL, count: 10 });
    await page.getByText('And 2 more jobs').waitFor();
    await press('Clear');
    await press('Clear the queue');
    await page.getByText('Cancelled 10 jobs').waitFor();
    await press('Resume');
    await press(/^Resume ./);
    await expect.poll(queue).toMatchObject({ paused: false, waiting: 0, servers: [{ state: 'idle' }] });
  });

  it('says when Troupe does not answer, and recovers by itself', async () => {
    const tab = await open('/');
    const { page } = tab;
    await page.context().setOffline(true);
    await page.getByRole('alert').getByText('Troupe does not answer').first().waitFor();
    await page.context().setOffline(false);
    await expect.poll(() => page.getByRole('alert').count()).toBe(0);
    tab.problems = tab.problems.filter((problem) => !problem.includes('net::ERR'));
  });
});

describe.runIf(hasChromium)('the first run', () => {
  const open = sharedBrowser(sharedStage({ discord: false }));

  it("ends with a picture made on the operator's own model", async () => {
    const { page } = await open('/');
    await page.getByRole('button', { name: 'Try alpha.safetensors' }).click();
    await page.getByRole('dialog').getByRole('img').waitFor();
    await page.keyboard.press('Escape');
    await page.getByText('4 of 6 done').waitFor();
  });
});
