import { describe, expect, it } from 'vitest';
import { SCENE, sharedLlm, tagDatabase } from '../../core/curation/authoring/setup.js';
import { hasChromium, sharedBrowser } from '../../rig/console.js';
import { answers, fails } from '../../rig/llm/server.js';
import { sharedStage } from '../../rig/stage.js';

const llm = await sharedLlm();
const library = { 'scenes/pier.json': { scene_name: 'Pier', scene: { background: 'lighthuose, zzyzx qwv, boat' } } };

describe.runIf(hasChromium)('writing entries with help', () => {
  const parts = sharedStage(() => ({ discord: false, library, env: { ...llm.env, DANBOORU_TAGS_DB: tagDatabase() } }));
  const open = sharedBrowser(parts);
  const press = (page, name) => page.getByRole('button', { name, exact: true }).click();

  it('marks unknown tags, and completes a tag by keyboard', async () => {
    const tab = await open('/library/scenes/pier');
    const { page } = tab;
    await press(page, 'Use lighthouse');
    await expect
      .poll(() => page.locator('.badge.warn').allTextContents(), { timeout: 30_000 })
      .toEqual(['unknown: zzyzx qwv']);
    const background = page.getByLabel('Background');
    await background.press('Control+End');
    await background.pressSequentially(', rubb');
    await page.getByRole('option', { name: 'rubber boots' }).waitFor();
    expect(await tab.audit('library-tags')).toEqual([]);
    await background.press('ArrowDown');
    await background.press('Enter');
    expect(await background.inputValue()).toBe('lighthouse, zzyzx qwv, boat, rubber boots');
  });

  it('has the LLM draft an entry at the second try, which is saved with my edit once I approve it', async () => {
    const tab = await open('/library/scenes');
    const { page } = tab;
    llm.script(fails(401, 'Wrong key'), answers(SCENE));
    await press(page, 'Draft with the LLM');
    await page.getByLabel('Description').fill('a light by the sea');
    await press(page, 'Draft');
    await press(page, 'Try again');
    await page.getByLabel('Lighting').fill('night');
    expect((await parts.troupe.get('/api/v1/library/scenes/beacon')).status).toBe(404);
    expect(await tab.audit('library-draft')).toEqual([]);
    await press(page, 'Approve');
    await page.waitForURL('**/library/scenes/beacon');
    const { body } = await parts.troupe.get('/api/v1/library/scenes/beacon');
    expect(body.scene).toMatchObject({ background: 'lighthouse', lighting: 'night' });
  });
});
