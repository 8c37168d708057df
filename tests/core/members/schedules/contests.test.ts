import { expect, it } from 'vitest';
import { BOT_PERMISSIONS } from '../../../rig/discord/permissions.js';
import { more } from '../../../rig/result-menu.js';
import { sharedStage } from '../../../rig/stage.js';
import { community, inDatabase } from '../scene.js';

const parts = sharedStage();
const ENTER = 'Enter the contest, or leave it';

async function hall(channelOptions = {}) {
  const { discord } = parts;
  const scene = await community(parts);
  const { guild, until } = scene;
  const channel = discord.addChannel({
    guild,
    botPermissions: [...BOT_PERMISSIONS, 'CreatePublicThreads'],
    ...channelOptions,
  });
  const admin = { member: discord.addMember({ guild, permissions: ['ManageGuild'] }) };
  const start = (options = {}) =>
    discord.slash('contest start', { theme: 'Fog', closes_in: '2d', channel, ...options }, admin);
  async function opened() {
    const [contest] = await until(
      'the thread',
      async () => (await scene.list('contests')).filter(({ thread_id }) => thread_id).at(0) && scene.list('contests'),
    );
    return { contest, thread: channel.threads.find(({ id }) => id === contest.thread_id) };
  }
  const join = () => ({ member: discord.addMember({ guild }) });
  return { ...scene, channel, admin, start, opened, join };
}

it('takes entries from the thread and the menu, counts only the votes of others, and posts the winners once', async () => {
  const { discord, troupe } = parts;
  const { channel, artist, reader, admin, start, opened, imagine, join, until } = await hall();
  await start({ character: 'Mara Voss' }).reply('opens in a moment');
  const { contest, thread } = await opened();
  expect(channel.messages[0].text).toMatch(/Contest: Fog.*needs Mara Voss/s);

  const inThread = { ...artist, channel: thread };
  expect((await imagine({}, inThread)).text).toContain('Not entered: this contest needs Mara Voss');
  const first = await imagine({ character: 'mara_voss' }, inThread);
  expect(first.text).toContain('Entered in "Fog"');
  expect((await imagine({ character: 'mara_voss' }, inThread)).text).toContain('used your entries');

  const outside = await imagine({ character: 'mara_voss' }, reader);
  await more(discord, outside, ENTER, artist).reply('Only the member who made');
  await more(discord, outside, ENTER, reader).reply('Entered');
  const entry = await discord.waitForMessage(thread, 'Entry by');
  await discord.press(entry, 'Vote', reader).reply('your own picture');
  await discord.press(first, 'Favourite', artist).reply();
  await discord.press(first, 'Favourite', reader).reply();
  for (const voter of [artist, join()]) await discord.press(entry, 'Vote', voter).reply('counted');
  await discord.slash('contest list', {}, admin).reply('Entries: 2');

  // It closes while Troupe is down, and the answer to the post is lost.
  await troupe.stop();
  inDatabase(parts, (db) => db.prepare('UPDATE contests SET closes_at = ?').run(Date.now()));
  const lost = discord.intercept({ method: 'POST', path: `/channels/${channel.id}/messages`, applyThenFail: true });
  await troupe.start();
  const winners = await discord.waitForMessage(channel, 'Contest winners: Fog');
  expect(winners.text).toContain(`1. by <@${reader.member.id}> · ★ 2\n2. by <@${artist.member.id}> · ★ 1`);
  await troupe.restart();
  const posted = "SELECT 1 FROM schedule_slots WHERE id = ? AND state = 'posted'";
  await until('the record', () => inDatabase(parts, (db) => db.prepare(posted).get(`w${contest.id}`)));
  expect([lost.requests.length, channel.messages.length]).toEqual([1, 2]);
  await discord.ready();
  await discord.press(entry, 'Vote', join()).reply('has closed');
});

it('lets a member swap their entry, refuses a private one, and says so when nobody wins', async () => {
  const { discord } = parts;
  const { artist, admin, start, opened, imagine, until } = await hall({ type: 'forum' });
  await start().reply();
  const { contest, thread } = await opened();
  const [one, other] = [await imagine(), await imagine()];
  await more(discord, one, ENTER, artist).reply('Entered');
  const entry = await discord.waitForMessage(thread, 'Entry by');
  await more(discord, other, ENTER, artist).reply('used your entries');
  await more(discord, one, ENTER, artist).reply('has left');
  await until('the entry to go', () => entry.deleted);
  await more(discord, other, ENTER, artist).reply('Entered');
  expect(JSON.stringify((await imagine({ private: true })).selects)).not.toContain(ENTER);
  await discord.slash('contest close', { contest: contest.id }, { ...artist, force: true }).reply('Manage Server');
  await discord.slash('contest close', { contest: contest.id }, admin).reply('is closed');
  await discord.waitForMessage(thread, 'without a winner');
});

it('repeats on a schedule, and opens one thread though an answer is lost', async () => {
  const { discord, troupe } = parts;
  const { channel, start, opened, list } = await hall();
  await start({ when: 'friday 6pm', entries: 2 }).reply('Scheduled');
  discord.intercept({ method: 'POST', path: /threads$/, applyThenFail: true });
  await troupe.post(`/api/v1/schedules/${(await list('schedules'))[0].id}/run`);
  expect((await opened()).contest).toMatchObject({ theme: 'Fog', entries: 2, closed: false });
  expect([channel.messages.length, channel.threads.length]).toEqual([1, 1]);
});

it('says what stands in the way of starting one', async () => {
  const { guild, start } = await hall();
  await start({ channel: guild.channel }).reply('Create Public Threads');
  await start({ character: 'nobody' }).reply('nobody');
  await start({ closes_in: '0h' }).reply('no length of time');
});
