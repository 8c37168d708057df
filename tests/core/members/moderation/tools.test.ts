import { expect, it } from 'vitest';
import { SMALL } from '../../../rig/rendered.js';
import { fillIn } from '../../../rig/result-menu.js';
import { sharedStage } from '../../../rig/stage.js';
import { community, inDatabase } from '../scene.js';

const parts = sharedStage();
const moderate = (verb, options, who) => parts.discord.slash(`moderate ${verb}`, options, who);

it('warns in a direct message, counts warnings, and says when the member cannot be reached', async () => {
  const { discord } = parts;
  const { guild, moderator, artist, reader } = await community(parts);
  const { member } = artist;
  await moderate('warn', { member, reason: 'Keep it kind' }, { ...reader, force: true }).reply('Manage Messages');
  await moderate('warn', { member, reason: 'Keep it *kind*' }, moderator).reply(/was warned.*: 1/);
  await discord.waitForMessage(discord.dmChannel(member), 'Keep it \\*kind\\*');
  await moderate('warn', { member, reason: 'Again' }, moderator).reply(/: 2/);
  const deaf = discord.addMember({ guild, acceptsDms: false });
  await moderate('warn', { member: deaf, reason: 'Hello' }, moderator).reply(/tell them yourself.*: 1/);
});

it('ends a ban at its time, and keeps the reason of an earlier one', async () => {
  const { discord } = parts;
  const { moderator, artist, imagine, list } = await community(parts);
  const { member } = artist;
  await moderate('ban', { member, for: 'soon' }, moderator).reply('12h, 3d or 2w');
  await moderate('ban', { member, reason: 'Spam' }, moderator).reply();
  await moderate('ban', { member, for: '2 days' }, moderator).reply('The ban ends');
  const [ban] = await list('bans');
  expect([ban.reason, Math.round((ban.ends_at - Date.now()) / 3_600_000)]).toEqual(['Spam', 48]);
  await discord.slash('imagine', SMALL, artist).reply('banned');
  inDatabase(parts, (db) => db.prepare('UPDATE bans SET ends_at = ? WHERE user_id = ?').run(Date.now() - 1, member.id));
  await imagine();
  expect(await list('bans')).toEqual([]);
});

it("deletes all of a member's pictures in that server after a question, and nobody else's", async () => {
  const { discord } = parts;
  const { moderator, artist, reader, imagine, list, until } = await community(parts);
  const [first, second, others] = [await imagine(), await imagine({ count: 2 }), await imagine({}, reader)];
  const elsewhere = await imagine({}, { ...artist, channel: discord.channel });
  const question = await moderate('purge', { member: artist.member }, moderator).reply(/\(3\)/);
  expect(first.deleted).toBe(false);
  await discord.press(question, 'Delete everything').reply('being deleted');
  await until('the posts to go', () => first.deleted && second.deleted);
  expect([others.deleted, elsewhere.deleted, (await list('gallery')).length]).toEqual([false, false, 1]);
});

it('lets a moderator block a term', async () => {
  const { moderator, artist } = await community(parts, { blocked_terms: ['wasp'] });
  await moderate('block', { terms: 'spider' }, { ...artist, force: true }).reply('Manage Messages');
  await moderate('block', { terms: 'spider, moth' }, moderator).reply('spider, moth');
  for (const prompt of ['a moth', 'a wasp'])
    await parts.discord.slash('imagine', { prompt }, artist).reply('is blocked');
});

it('asks before the ban of a report, and tells its whole story and a cancelled job in sentences', async () => {
  const { discord, comfy } = parts;
  const { office, moderator, artist, reader, imagine, report, list } = await community(parts);
  const [m, a, r] = [moderator, artist, reader].map(({ member }) => member.name);
  await report(await imagine(), 'Rude');
  comfy.hold();
  const waiting = await discord.slash('imagine', { prompt: 'a mill', ...SMALL }, artist).reply();
  await discord.press(waiting, 'Cancel', moderator).acknowledged();
  comfy.release();
  await moderate('ban', { member: artist.member, reason: 'Spam', for: '1d' }, moderator).reply();
  const asking = discord.press(await discord.waitForMessage(office), 'Ban', moderator);
  expect(JSON.stringify(await asking.modal())).toContain(`Ban **${a}**`);
  expect(await list('reports')).toMatchObject([{ status: 'open' }]);
  await (await fillIn(discord, asking)).reply('banned');

  expect(await list('bans')).toMatchObject([{ reason: expect.stringMatching(/^Spam; Report /), ends_at: null }]);
  expect((await list('audit')).map(({ text }) => text)).toEqual(
    expect.arrayContaining([
      `${r} reported a picture of ${a}: Rude`,
      `${m} cancelled a job of ${a}.`,
      `${m} deleted the reported picture and banned ${a}. The report said: Rude`,
    ]),
  );
  await moderate('audit', {}, moderator).reply(`<@${moderator.member.id}> banned <@${artist.member.id}>. Spam`);
});
