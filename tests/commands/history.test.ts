import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, it } from 'vitest';
import { deleteResult } from '../rig/result-menu.js';
import { sharedStage } from '../rig/stage.js';

const parts = sharedStage();
const imagine = (prompt, who, options = {}) =>
  parts.discord.slash('imagine', { prompt, width: 64, height: 64, ...options }, who);
const open = (who, options = {}) => parts.discord.slash('history', options, who).reply();
const labelsOn = ({ text }) => [...text.matchAll(/^\*\*(.*)\*\*$/gm)].map(([, label]) => label);
const newcomer = () => ({ member: parts.discord.addMember({ acceptsDms: false }) });

it('lists only the member’s own images in this server, newest first, and pages after a restart', async () => {
  const { discord, troupe } = parts;
  const who = newcomer();
  expect((await open(who)).text).toContain('no images here yet');
  await imagine('a stranger', newcomer()).image();
  await imagine('elsewhere', { ...who, channel: discord.addGuild().channel }).image();
  await imagine('first', who).image();
  await imagine('second', who, { count: 4 }).image();
  await imagine('third', who, { private: true }).image();

  const message = await open(who);
  expect(message.ephemeral).toBe(true);
  expect(labelsOn(message)).toEqual(['third', 'second', 'second', 'second', 'second']);
  expect(message.attachments).toHaveLength(5);
  await troupe.stop();
  await troupe.start();
  expect(labelsOn(await discord.press(message, 'Next').reply('Page 2'))).toEqual(['first']);
  expect(message.attachments).toHaveLength(1);
  expect(labelsOn(await discord.press(message, 'Previous').reply('Page 1'))).toHaveLength(5);
});

it('shows one image of several privately, with buttons that act on that image', async () => {
  const who = newcomer();
  // History lists images in the order in which they were stored, so the second must not overtake the first.
  parts.comfy.hold();
  const asked = imagine('twins', who, { count: 2, seed: '40' });
  await asked.reply('Rendering');
  parts.comfy.releaseOne();
  await parts.troupe.program.until('the first image', async () => (await open(who)).text.includes('Seed 40'));
  parts.comfy.release();
  const posted = await asked.image();
  const shown = await parts.discord.press(await open(who), 'Show').image();
  expect(shown.message.ephemeral).toBe(true);
  expect(shown.message.text).toContain('Seed 41');
  expect(shown.attachments.map(({ bytes }) => bytes)).toEqual([posted.attachments[1].bytes]);

  await (await deleteResult(parts.discord, shown.message)).reply('Deleted');
  expect((await open(who)).text.match(/Seed \d+/g)).toEqual(['Seed 40']);
  expect(posted.message.attachments).toHaveLength(1);
});

it('keeps a private result that outlived its token, and never posts it', async () => {
  const { discord, comfy, troupe } = parts;
  const who = { ...newcomer(), channel: discord.addChannel() };
  comfy.hold();
  const asked = imagine('a secret', who, { private: true });
  await asked.reply('Rendering');
  asked.expireToken();
  comfy.release();
  const message = await troupe.program.until('the image', async () => {
    const page = await open(who);
    return page.text.includes('private · not delivered') && page;
  });
  expect((await discord.press(message, 'Show').image()).message.text).toContain('a secret');
  expect(who.channel.messages.filter(({ ephemeral }) => !ephemeral)).toEqual([]);
});

it('keeps a result whose channel was deleted', async () => {
  const { discord, comfy, troupe } = parts;
  const who = newcomer();
  const channel = discord.addChannel();
  comfy.hold();
  await imagine('an orphan', { ...who, channel }).reply('Rendering');
  discord.deleteChannel(channel);
  comfy.release();
  const { text } = await troupe.program.until('the image', async () => {
    const page = await open(who);
    return page.text.includes('not delivered') && page;
  });
  expect(text).toContain('an orphan');
});

it('filters by favourites, and hides an adult image where those are not allowed', async () => {
  const { discord, troupe } = parts;
  const who = newcomer();
  const liked = await imagine('liked', newcomer()).image();
  await imagine('flagged', who).image();
  const before = await open(who);
  expect((await open(who, { favourites: true })).text).toContain('no favourites');

  await discord.press(liked.message, 'Favourite', who).reply('Added');
  // As if it had been made in a channel that allows adult content.
  const db = new Sqlite(join(troupe.home, 'troupe.db'));
  db.prepare('UPDATE images SET adult = 1 WHERE owner_id = ?').run(who.member.id);
  db.close();

  await discord.press(before, 'Show').reply('cannot be shown here');
  expect(labelsOn(await discord.press(before, 'Favourites').reply('Your favourites'))).toEqual(['liked']);
  expect(labelsOn(await discord.press(before, 'All mine').reply('Your images'))).toEqual([]);
});
