import { describe, expect, it } from 'vitest';
import { portrait } from '../../core/library/entries/cards.js';
import { community } from '../../core/members/scene.js';
import { hasChromium, sharedBrowser } from '../../rig/console.js';
import { BOT_PERMISSIONS } from '../../rig/discord/permissions.js';
import { SMALL } from '../../rig/rendered.js';
import { sharedStage } from '../../rig/stage.js';

const NAME = '<b>Zyra</b>';

describe.runIf(hasChromium)("the community's pages", () => {
  const parts = sharedStage({ env: { TROUPE_PIXEL_CHECK: 'on' } });
  const open = sharedBrowser(parts);
  const press = (page, name) => page.getByRole('button', { name, exact: true }).click();

  it("approves a member's character, takes her down, and copies her into the library", async () => {
    const { guild, artist } = await community(parts, { approve_characters: true });
    await parts.discord
      .slash('character create', { name: NAME, looks: 'silver braid', file: await portrait() }, artist)
      .reply();
    await parts.discord.slash('character share', { name: NAME }, artist).reply();
    const tab = await open(`/moderation/characters?guild_id=${guild.id}`);
    const { page } = tab;
    await page.getByText('Waits for approval').waitFor();
    await page.getByText('silver braid').waitFor();
    await expect.poll(() => page.getByAltText(NAME).evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
    expect(await tab.audit('characters')).toEqual([]);
    await press(page, `Approve ${NAME}`);
    await page.getByText('Shared', { exact: true }).waitFor();
    await press(page, `Take down ${NAME}`);
    await page.getByText('Taken down').waitFor();
    await press(page, `Copy to the library: ${NAME}`);
    await press(page, 'Copy');
    await page.getByRole('heading', { name: NAME }).waitFor();
  });

  it('releases a picture that the check withheld', async () => {
    const { guild, artist, list } = await community(parts, { spoiler_from: 0, withhold_from: 0 });
    const asked = parts.discord.slash('imagine', { prompt: 'a kite', ...SMALL }, artist);
    await expect.poll(() => list('reports')).toHaveLength(1);
    const tab = await open(`/moderation?guild_id=${guild.id}`);
    const { page } = tab;
    await page.getByText('No reports').waitFor();
    await page.getByRole('link', { name: 'Flagged pictures (one is open)' }).click();
    await expect.poll(() => page.getByAltText('a kite').evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
    expect(await tab.audit('flagged')).toEqual([]);
    await press(page, 'Release');
    await press(page, 'Release the image');
    await page.getByRole('img', { name: 'a report is open' }).waitFor({ state: 'detached' });
    expect((await asked.image()).name).not.toMatch(/SPOILER/);
  });

  it('starts and closes a contest', async () => {
    const channel = parts.discord.addChannel({
      name: 'arena',
      botPermissions: [...BOT_PERMISSIONS, 'CreatePublicThreads'],
    });
    const tab = await open('/schedules/contests');
    const { page } = tab;
    await press(page, 'New contest');
    await page.getByLabel('Theme').fill('Harbours');
    await page.getByRole('combobox', { name: 'Channel' }).selectOption(channel.id);
    expect(await tab.audit('contest-new')).toEqual([]);
    await press(page, 'Start the contest');
    await expect.poll(() => channel.threads).toHaveLength(1);
    await page.getByRole('cell', { name: `#${channel.name}` }).waitFor();
    expect(await tab.audit('contests')).toEqual([]);
    await press(page, 'Close now: Harbours');
    await press(page, 'Close the contest');
    await page.getByText('Closed', { exact: true }).waitFor();
  });
});
