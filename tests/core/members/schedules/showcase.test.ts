import { expect, it } from 'vitest';
import { stage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { community, postsIn, restart, storeSettings } from './driver.js';

it("showcases an image once, across crashes, and never in another server's channel", SLOW, async () => {
  const parts = await stage({ child: true, discord: { nonceLifetimeMs: 0 } });
  const { troupe, discord } = parts;
  const [home, other] = [community(parts), community(parts)];
  const showcase = home.channel();
  const [liked, beforeCrash, tooFew] = [await home.image(0), await home.image(2), await home.image(1)];
  await home.image(2, { options: { private: true } });
  await other.image(2);
  const ended = (count) =>
    expect.poll(() => home.sql('SELECT id FROM schedule_slots WHERE due_at IS NULL')).toHaveLength(count);
  const favourite = (image, member) => discord.press(image.message, 'Favourite', { member }).reply();

  await restart(troupe, () => {
    for (const server of [home, other])
      storeSettings(server, { showcase_channel_id: showcase.id, showcase_favourites: 2 });
    // As if the crash had come straight after these favourites.
    home.sql('UPDATE favourites SET created_at = ?', Date.now());
  });
  await ended(2);
  expect(postsIn(showcase)).toEqual([[beforeCrash.name]]);

  const held = discord.intercept({ method: 'POST', path: showcase.id, hold: 'after' });
  await favourite(liked, discord.addMember({ guild: home.guild }));
  await favourite(liked, home.admin);
  await held.reached();
  await restart(troupe);
  await ended(3);
  for (let toggles = 0; toggles < 2; toggles++) await favourite(liked, home.admin);
  await favourite(tooFew, home.admin);
  await ended(4);
  expect(postsIn(showcase)).toEqual([[beforeCrash.name], [liked.name], [tooFew.name]]);
  expect(showcase.messages[1].text).toContain(`by <@${home.member.id}> · ★ 2`);
  expect(showcase.messages.flatMap(({ pinged }) => pinged)).toEqual([]);
  expect(home.sql('SELECT kind FROM gallery_posts')).toEqual(Array(3).fill({ kind: 'showcase' }));
});
