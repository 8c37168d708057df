import { expect, it } from 'vitest';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { community, postsIn } from '../../members/schedules/driver.js';
import { member, openShelf } from './shelf.js';

const parts = sharedStage();
const admin = (home, line, options) => parts.discord.slash(`admin ${line}`, options, { member: home.admin }).reply();
const block = (home) => admin(home, 'terms add', { terms: 'wasp' });
const of = (prompt, more = {}) => ({ options: { prompt, ...more } });

it('keeps an image out of the showcase once its words are blocked', async () => {
  const home = community(parts);
  const showcase = home.channel();
  await admin(home, 'posts', { showcase_channel: showcase, showcase_favourites: 1 });
  const [wasp, bee] = [await home.image(0, of('wasp')), await home.image(0, of('bee'))];
  await block(home);
  for (const { message } of [wasp, bee])
    await parts.discord.press(message, 'Favourite', { member: home.admin }).reply();
  const ended = () => home.sql('SELECT id FROM schedule_slots WHERE due_at IS NULL AND guild_id = ?', home.guild.id);
  await parts.troupe.program.until('both slots', () => ended().length === 2);
  expect(postsIn(showcase)).toEqual([[bee.name]]);
});

it("gives a refused image's place in a top post to the next best", async () => {
  const home = community(parts);
  const channel = home.channel();
  const wasp = await home.image(4, of('wasp'));
  const [bee, moth, ant] = [
    await home.image(3, of('bee')),
    await home.image(2, of('moth')),
    await home.image(1, of('ant')),
  ];
  await block(home);
  const id = await home.add(channel, { count: 2 });
  await home.run(id);
  await admin(home, 'terms remove', { item: 'wasp' });
  await home.run(id);
  expect(postsIn(channel)).toEqual([
    [bee.name, moth.name],
    [wasp.name, ant.name],
  ]);
});

it('fills the pages of /gallery with what passes, and leaves the rest to the admin key', async () => {
  const { discord, troupe } = parts;
  const home = community(parts);
  const who = { member: home.member };
  const seedsOn = ({ text }) => [...text.matchAll(/Seed (\d+)/g)].map(([, seed]) => Number(seed));
  for (const seed of ['10', '11', '12', '13']) await home.image(0, of('bee', { seed }));
  await home.image(0, of('wasp', { count: 3, seed: '20' }));
  for (const seed of ['30', '31']) await home.image(0, of('bee', { seed }));
  const wasp = await home.image(0, of('wasp', { seed: '40' }));
  const earlier = await discord.slash('gallery', {}, who).reply();
  await block(home);

  const page = await discord.slash('gallery', {}, who).reply();
  expect(seedsOn(page)).toEqual([31, 30, 13, 12, 11]);
  expect(seedsOn(await discord.press(page, 'Next', who).reply('Page 2'))).toEqual([10]);
  expect(seedsOn(await discord.slash('history', {}, who).reply())).toEqual([31, 30, 13, 12, 11]);
  expect((await discord.press(earlier, 'Show', who).reply('cannot be shown here')).attachments).toEqual([]);
  expect((await troupe.get(`/api/v1/gallery/${wasp.id}`)).status).toBe(200);
});

it('ends a page short after a thousand refused images, and goes on from there', SLOW, async () => {
  const { add, gallery } = await openShelf({ blockedTerms: ['wasp'] });
  await add('bee');
  for (let made = 0; made < 1000; made++) await add('wasp');
  await add('moth');
  const first = await gallery.search(member('ann'), { limit: 5 });
  expect(first.items).toMatchObject([{ label: 'moth' }]);
  const rest = await gallery.search(member('ann'), { limit: 5, cursor: first.next });
  expect(rest).toMatchObject({ items: [{ label: 'bee' }], next: null });
});
