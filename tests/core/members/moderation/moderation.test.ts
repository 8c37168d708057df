import { expect, it } from 'vitest';
import { SMALL } from '../../../rig/rendered.js';
import { fillIn, more } from '../../../rig/result-menu.js';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { community, idOf, inDatabase } from '../scene.js';

const parts = sharedStage({ env: { TROUPE_ALLOW_ADULT: 'true' } });
const labelsOf = ({ buttons }) => buttons.map(({ label }) => label);

it('takes a report to the moderators, who alone can remove the image and then ban its maker', async () => {
  const { discord } = parts;
  const { office, moderator, artist, reader, imagine, report, list, until } = await community(parts);
  const message = await imagine();
  const imageId = idOf(message.attachments[0]);
  expect((await report(message, '@everyone **look**')).ephemeral).toBe(true);
  const notice = await discord.waitForMessage(office);
  expect(notice.text).toContain('\\*\\*look\\*\\*');
  expect([notice.pinged, notice.attachments.map(idOf), labelsOf(notice)]).toEqual([
    [],
    [imageId],
    ['Remove', 'Ban', 'Dismiss'],
  ]);
  await more(discord, message, 'Report', reader).reply('already reported');

  await discord.press(notice, 'Remove', reader).reply('Manage Messages');
  expect(notice.attachments).toHaveLength(1);
  await discord.press(notice, 'Remove', moderator).reply('Removed by');
  await until('the post to go', () => message.deleted);
  expect([notice.attachments, labelsOf(notice)]).toEqual([[], ['Ban']]);

  await (await fillIn(discord, discord.press(notice, 'Ban', moderator))).reply('banned');
  expect(await list('bans')).toMatchObject([{ user_id: artist.member.id, banned_by: moderator.member.id }]);
  expect((await list('audit')).map(({ action }) => action)).toEqual(
    expect.arrayContaining(['report.banned', 'member.banned', 'report.removed', 'gallery.deleted']),
  );
});

it('stores, logs and lists a report where there is no channel, and keeps it from other servers', async () => {
  const { discord, troupe } = parts;
  const { moderator, reader, imagine, report, list } = await community(parts, { report_channel_id: null });
  const message = await imagine();
  expect((await report(message)).text).toContain('stored');
  const [{ id }] = await list('reports');
  await troupe.program.logged(new RegExp(`report ${id}`));
  await discord.slash('moderate reports', {}, { ...reader, force: true }).reply('Manage Messages');
  const listed = await discord.slash('moderate reports', {}, moderator).reply('It is rude');

  const stranger = (await community(parts)).moderator;
  const theirs = await discord.slash('moderate reports', {}, stranger).reply('nothing here');
  await discord.press(theirs, `reportDecide:${id}:remove`, { force: true }).reply('Manage Messages');

  const opened = await discord.press(listed, 'Open 1').image();
  await discord.press(opened.message, 'Dismiss').reply('Dismissed');
  expect(message.deleted).toBe(false);
  expect((await troupe.post(`/api/v1/reports/${id}/remove`)).status).toBe(409);
});

it('posts a report once, though the answer is lost and Troupe is killed', SLOW, async () => {
  await parts.troupe.restart({ child: true });
  const { discord, troupe } = parts;
  const { office, imagine, report, until } = await community(parts);
  const message = await imagine();
  discord.settings.nonceLifetimeMs = 0;
  const lost = discord.intercept({ method: 'POST', path: office.id, applyThenFail: true, hang: true });
  await report(message);
  await lost.reached();
  await troupe.kill();
  await troupe.start();
  await until('the errand', () => inDatabase(parts, (db) => !db.prepare('SELECT 1 FROM errands').get()));
  expect(office.messages).toHaveLength(1);
});

it('shows an adult image only in a report channel that allows it', async () => {
  const { discord } = parts;
  const { guild, office, artist, moderator, imagine, report, configure } = await community(parts, {
    allow_adult: true,
  });
  const [channel, restricted] = [1, 2].map(() => discord.addChannel({ guild, nsfw: true }));
  const message = await imagine({ prompt: 'nude' }, { ...artist, channel });
  await report(message);
  const notice = await discord.waitForMessage(office, 'is adult');
  expect([notice.attachments, notice.text.includes('nude')]).toEqual([[], false]);

  await configure({ report_channel_id: restricted.id });
  await report(message, 'So it is.', moderator);
  expect((await discord.waitForMessage(restricted)).attachments).toMatchObject([{ spoiler: true }]);
});

it('reports one image of several from the menu, and stops at five reports an hour', async () => {
  const { discord, troupe } = parts;
  const { reader, imagine, explain, list, until } = await community(parts);
  const [four, two] = [await imagine({ count: 4 }), await imagine({ count: 2 })];
  const ids = four.attachments.map(idOf);
  const choose = async (message, label) =>
    discord.press(await discord.messageMenu('Report', message, reader).reply('Which'), label);
  for (const label of ['1', '2', '3', '4']) await explain(await choose(four, label));
  await explain(await choose(two, '1'));
  await (await choose(two, '2')).reply(/Try again in (59|60) min/);
  await discord.messageMenu('Report', discord.post({ content: 'hello' }, reader), reader).reply('no image');

  const second = (await list('reports')).find(({ image_id }) => image_id === ids[1]);
  expect((await troupe.post(`/api/v1/reports/${second.id}/remove`)).body.status).toBe('removed');
  await until('the redraw', () => four.attachments.length === 3);
  expect(four.attachments.map(idOf)).toEqual([ids[0], ids[2], ids[3]]);
});

it('cancels a banned member’s jobs in that server only, and lifts the ban', async () => {
  const { discord, comfy, troupe } = parts;
  const { guild, artist, moderator, list } = await community(parts);
  comfy.hold();
  const asked = [guild.channel, discord.channel].map((channel) =>
    discord.slash('imagine', { prompt: 'a kite', ...SMALL }, { ...artist, channel }),
  );
  await Promise.all(asked.map((interaction) => interaction.reply()));
  await discord.slash('moderate ban', { member: moderator.member }, moderator).reply('yourself');
  await discord.slash('moderate ban', { member: artist.member, reason: 'spam' }, moderator).reply('cancelled: 1');
  comfy.release();
  await Promise.all([asked[0].reply('Cancelled'), asked[1].image()]);
  await discord.slash('moderate bans', {}, moderator).reply(`<@${artist.member.id}> spam`);
  await discord.slash('moderate unban', { member: artist.member }, moderator).reply('again');
  await discord.slash('moderate audit', {}, moderator).reply('lifted the ban');

  for (let n = 10; n < 20; n++)
    await troupe.post('/api/v1/bans', { guild_id: guild.id, user_id: `${n}`, reason: '*'.repeat(400) });
  const page = await discord.slash('moderate bans', {}, moderator).reply('<@17>');
  expect((await discord.press(page, 'Next').reply('<@18>')).text).not.toContain('<@17>');
  const lift = () => troupe.request('DELETE', `/api/v1/bans/${guild.id}/10`);
  expect([(await lift()).status, (await lift()).status, (await list('bans')).length]).toEqual([200, 404, 9]);
});

it('audits the queue’s switches', async () => {
  const { troupe } = parts;
  for (const path of ['pause', 'resume', 'servers/1/drain', 'servers/1/resume', 'clear'])
    await troupe.post(`/api/v1/queue/${path}`);
  const { items } = (await troupe.get('/api/v1/audit?limit=5')).body;
  expect(items.map(({ action }) => action.replace('queue.', ''))).toEqual([
    'cleared',
    'undrained',
    'drained',
    'resumed',
    'paused',
  ]);
});
