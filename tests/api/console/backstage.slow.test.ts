import { describe, expect, it } from 'vitest';
import { community, idOf } from '../../core/members/scene.js';
import { hasChromium, sharedBrowser } from '../../rig/console.js';
import { sharedStage, stage } from '../../rig/stage.js';
import { API_KEY } from '../../rig/troupe.js';

const MARKUP = '<img src=x> & <b>co</b>';

describe.runIf(hasChromium)('the backstage pages', () => {
  const parts = sharedStage();
  const open = sharedBrowser(parts);
  const read = async (path) => (await parts.troupe.get(`/api/v1/${path}`)).body;
  const press = (within, name) => within.getByRole('button', { name, exact: true }).click();

  it('makes a key that works, shows it once, and revokes it', async () => {
    const tab = await open('/keys');
    const { page } = tab;
    await press(page, 'New key');
    await page.keyboard.type(MARKUP);
    await page.keyboard.press('Enter');
    const key = await page.locator('dialog pre').textContent();
    const use = async () => (await parts.troupe.get('/api/v1/presets', { 'x-api-key': key })).status;
    expect(await use()).toBe(200);
    await page.keyboard.press('Escape');
    await page.getByText(MARKUP).waitFor();
    expect(await page.content()).not.toContain(key);
    expect(await tab.audit('keys')).toEqual([]);
    await press(page, `Revoke ${MARKUP}`);
    await press(page, 'Revoke the key');
    await page.getByText('No named keys').waitFor();
    expect(await use()).toBe(403);
  });

  it('replaces the admin key, and stays signed in', async () => {
    const { troupe } = await stage({ child: true, discord: false, env: { TROUPE_API_KEY: undefined } });
    const [, key] = await troupe.program.until('the key', () => troupe.program.stdout.match(/once: (\S+)/));
    const { page } = await open('/keys', { troupe, key });
    await page.getByRole('link', { name: 'Tasks' }).click();
    await page.getByRole('link', { name: 'Keys' }).click();
    await press(page, 'Replace');
    await page.goBack();
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await page.goForward();
    await press(page, 'Replace');
    await press(page, 'Replace the key');
    const fresh = await page.locator('dialog pre').textContent();
    const statuses = [key, fresh].map(async (each) => (await troupe.get('/api/v1/keys', { 'x-api-key': each })).status);
    expect(await Promise.all(statuses)).toEqual([403, 200]);
    await expect.poll(async () => (await page.request.get('/api/v1/session')).status()).toBe(200);
  });

  it('adds a schedule after a refusal, then edits, pauses and removes it', async () => {
    const tab = await open('/schedules');
    const { page } = tab;
    const { channel } = parts.discord;
    await press(page, 'New schedule');
    await page.getByLabel('What to post').selectOption('fresh');
    await page.getByRole('combobox', { name: 'Channel' }).selectOption({ label: `#${channel.name}` });
    await page.getByLabel('Title').fill(MARKUP);
    await page.getByLabel('Prompt').fill('a kite');
    await page.getByLabel('When').fill('whenever');
    await press(page, 'Add the schedule');
    await page.getByRole('alert').waitFor();
    expect(await tab.audit('schedule-new')).toEqual([]);
    await page.getByLabel('When').fill('friday 6pm');
    await press(page, 'Add the schedule');
    await page.getByRole('heading', { name: MARKUP }).waitFor();
    expect(await tab.audit('schedules')).toEqual([]);
    await press(page, `Edit ${MARKUP}`);
    await page.getByLabel('When').fill('friday 7pm');
    await press(page, 'Save');
    await page.getByText('friday 7pm').waitFor();
    await press(page, 'Pause');
    await page.getByText('Paused').waitFor();
    expect((await read('schedules')).items).toMatchObject([
      { kind: 'fresh', cron: '0 19 * * 5', channel_id: channel.id, selection: { prompt: 'a kite' }, paused: true },
    ]);
    await press(page, `Remove ${MARKUP}`);
    await press(page, 'Remove the schedule');
    await page.getByText('Nothing on the programme').waitFor();
  });

  it("saves only the settings that were touched, through a session's end", async () => {
    const { guild, channel } = parts.discord;
    const before = await read(`settings/${guild.id}`);
    const tab = await open('/settings');
    const { page } = tab;
    expect(await tab.audit('settings-list')).toEqual([]);
    await page.getByRole('link', { name: guild.name, exact: true }).click();
    await page.getByRole('combobox', { name: 'Allowed channels' }).selectOption(channel.id);
    await page.getByLabel('Images a day').fill('40');
    await page.getByLabel('Blocked terms').pressSequentially('red herring\n\neel');
    await page.getByLabel('Other values for a role').selectOption({ label: '@everyone' });
    await press(page, 'Add the role');
    await page.getByRole('region', { name: '@everyone' }).getByLabel('Weight').pressSequentially('1.05');
    expect(await tab.audit('settings')).toEqual([]);
    await parts.troupe.request('PATCH', `/api/v1/settings/${guild.id}`, { max_steps: 33, blocked_terms: ['pike'] });

    // Playwright declines the question whether to leave.
    await page.getByRole('link', { name: 'Keys' }).click();
    await page.context().clearCookies();
    await press(page, 'Save');
    await page.getByLabel('Admin key').fill(API_KEY);
    await press(page, 'Sign in');
    await press(page, 'Save');
    await page.getByText('Settings saved').waitFor();
    expect(await read(`settings/${guild.id}`)).toEqual({
      ...before,
      allowed_channel_ids: [channel.id],
      daily_images: 40,
      blocked_terms: ['red herring', 'eel', 'pike'],
      roles: { [guild.id]: { weight: 1.05 } },
      max_steps: 33,
    });
  });

  it('puts a refusal at its field, in view and in place of the last success', async () => {
    const { guild } = await community(parts);
    const tab = await open(`/settings/${guild.id}`);
    const { page } = tab;
    const steps = page.getByLabel('Most steps');
    await steps.fill('40');
    await press(page, 'Save');
    await page.getByText('Settings saved').waitFor();
    await steps.fill('400');
    await page.getByLabel('Favourites for the showcase').press('Enter');
    await page.getByText('This must be at most 150.').waitFor();
    expect(await page.getByText('Settings saved').count()).toBe(0);
    await expect.poll(async () => (await steps.boundingBox()).y).toBeGreaterThan(0);
    const asked = tab.answer(false);
    await press(page, 'Sign out');
    expect(await asked).toContain('without saving');
    expect(await steps.inputValue()).toBe('400');
  });

  it('says when Post now has nothing to post, and when a channel is gone', async () => {
    const { guild } = await community(parts);
    const channel = parts.discord.addChannel({ guild });
    const { body } = await parts.troupe.post('/api/v1/schedules', {
      kind: 'top',
      when: '0 0 29 2 *',
      channel_id: channel.id,
    });
    const { page } = await open('/schedules');
    await press(page, 'Post now');
    await page.locator('.toast.bad', { hasText: 'Nothing to post' }).waitFor();
    parts.discord.deleteChannel(channel);
    await page.getByText('Cannot post', { exact: true }).waitFor();
    await parts.troupe.request('DELETE', `/api/v1/schedules/${body.id}`);
  });

  it('leaves the posts of deleted images, unless told to take them down', async () => {
    const { guild, imagine } = await community(parts);
    const [kept, taken] = [await imagine(), await imagine()];
    const tab = await open(`/gallery/${idOf(kept.attachments[0])}?guild_id=${guild.id}`);
    const { page } = tab;
    await page.getByRole('dialog').getByRole('link', { name: guild.name }).waitFor();
    await press(page, 'Delete');
    await page.getByText('Copies posted in Discord stay').waitFor();
    await press(page, 'Delete 1 image');
    await page.waitForURL(`**/${idOf(taken.attachments[0])}?*`);
    await press(page, 'Delete');
    await page.getByLabel('Also take down').check();
    expect(await tab.audit('gallery-delete')).toEqual([]);
    await press(page, 'Delete 1 image');
    await expect.poll(() => taken.channel.messages).toEqual([kept]);
    expect(kept.attachments).toHaveLength(1);
  });

  it('settles a report with a ban, lifts it, bans again, and finds it all in the audit log', async () => {
    const { guild, artist, imagine, report, list } = await community(parts);
    await report(await imagine(), MARKUP);
    const tab = await open(`/moderation?guild_id=${guild.id}`);
    const { page } = tab;
    await page.getByText(MARKUP).waitFor();
    await page.getByRole('img', { name: 'a report is open' }).waitFor();
    await page.getByRole('cell', { name: artist.member.name }).waitFor();
    await page.locator('.blurred img[src$=thumbnail]').waitFor();
    expect(await tab.audit('reports')).toEqual([]);
    await press(page, 'Ban');
    await page.getByText('deleted for good').waitFor();
    await press(page, 'Ban the member');
    await page.getByText('Deleted', { exact: true }).waitFor();

    await page.getByRole('link', { name: 'Bans' }).click();
    await press(page, `Lift the ban of ${artist.member.name}`);
    await page.getByText('Nobody is banned').waitFor();
    await press(page, 'Ban a member');
    await page.getByLabel('Member id').fill('42');
    await page.getByLabel('Reason').fill(MARKUP);
    await press(page, 'Ban');
    await page.getByText(MARKUP).waitFor();
    expect(await list('bans')).toMatchObject([{ user_id: '42', reason: MARKUP }]);
    expect(await tab.audit('bans')).toEqual([]);

    await page.getByRole('link', { name: 'Audit log' }).click();
    await page.getByRole('cell', { name: artist.member.name }).first().waitFor();
    expect(await tab.audit('audit')).toEqual([]);
  });

  it('pages through a long audit log', async () => {
    for (let user = 1; user <= 60; user++)
      await parts.troupe.post('/api/v1/bans', { guild_id: '7', user_id: `${user}` });
    const { page } = await open('/moderation/audit?guild_id=7');
    const rows = page.locator('tbody tr');
    expect(await rows.count()).toBe(50);
    await rows.last().scrollIntoViewIfNeeded();
    await expect.poll(() => rows.count()).toBe(60);
  });

  it('shows a task as it starts, cancels it, and lists its items', async () => {
    const tab = await open('/tasks');
    const { page } = tab;
    await page.getByText('No tasks yet').waitFor();
    parts.comfy.hold();
    const { body: task } = await parts.troupe.post('/api/v1/covers/generate', {});
    await page.getByText(/0 of \d+ done/).waitFor();
    expect(await tab.audit('tasks')).toEqual([]);
    await page.getByRole('table').getByRole('link').click();
    await page.getByRole('table', { name: 'Items' }).waitFor();
    expect(await tab.audit('task')).toEqual([]);
    await press(page, 'Cancel');
    await page.getByText('Cancelled', { exact: true }).waitFor();
    expect((await read(`tasks/${task.id}`)).status).toBe('cancelled');
    parts.comfy.release();
  });
});
