import { expect, it } from 'vitest';
import { sharedStage } from '../../../rig/stage.js';
import { community, postsIn, restart } from './driver.js';

const parts = sharedStage();

it.each([
  ['a 500', { status: 500 }],
  ['a lost reply', { reset: true, applyThenFail: true }],
])('opens one forum post after %s', async (_, fault) => {
  const { image, channel, add, run } = community(parts);
  const [{ name }, forum] = [await image(1), channel({ type: 'forum' })];
  const intercept = parts.discord.intercept({ method: 'POST', path: forum.id, ...fault });
  expect((await run(await add(forum))).last_run.state).toBe('posted');
  expect([intercept.hits, postsIn(forum)]).toEqual([1, [[name]]]);
  expect(forum.threads[0].messages[0].pinged).toEqual([]);
});

it('finds a forum post that was archived after a kill', async () => {
  await parts.troupe.restart({ child: true });
  const { image, channel, add, miss, settled } = community(parts);
  const [{ name }, forum] = [await image(1), channel({ type: 'forum' })];
  const id = await add(forum);
  const held = parts.discord.intercept({ method: 'POST', path: forum.id, hold: 'after' });
  miss(id, 1);
  await held.reached();
  await restart(parts.troupe, () => parts.discord.updateChannel(forum.threads[0], { archived: true }));
  expect([(await settled(id)).last_run.state, postsIn(forum)]).toEqual(['posted', [[name]]]);
});
