import { expect, it, onTestFinished } from 'vitest';
import { Broker } from '../../../../core/rendering/queue/broker/broker.js';
import { borrowEmbeddedQueue } from '../../../rig/embedded-queue.js';
import { startRedis } from '../../../rig/redis.js';
import { backends, describeOnBackends, stage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { STOPPED } from '../../../rig/troupe.js';
import { community, postsIn } from './driver.js';

const MINUTE = 60_000;

describeOnBackends('job schedulers on the %s queue', (backend) => {
  it('fire again and again, come back to an emptied Redis, and are replaced', SLOW, async () => {
    const redis = backend === 'redis' ? await startRedis() : undefined;
    const log = { debug() {}, info() {}, warn() {}, error() {} };
    const broker = await Broker.open({ redisUrl: redis?.url, openEmbeddedQueue: borrowEmbeddedQueue, log });
    onTestFinished(() => broker.close().then(() => redis?.stop()));
    const fired = [];
    await broker.work('clock', 1, async ({ id }) => void fired.push(id));
    const firesTwice = (id) => {
      fired.length = 0;
      const poll = () => broker.keepSchedulers('clock', [{ id, cron: '* * * * * *', timeZone: 'Asia/Tokyo' }]);
      return expect.poll(() => poll().then(() => fired.slice(-2))).toEqual([id, id]);
    };
    await firesTwice('first');
    await redis?.restartEmpty();
    await firesTwice('first');
    await firesTwice('second');
  });
});

it('posts at a real minute on each backend', { ...SLOW, timeout: 240_000 }, async () => {
  const stages = await Promise.all(backends().map((backend) => stage({ backend })));
  const servers = stages.map(community);
  const images = await Promise.all(servers.map(({ image }) => image(1)));
  const slot = new Date(Math.ceil((Date.now() + 10_000) / MINUTE) * MINUTE);
  const posts = servers.map(async ({ channel, add, settled }, index) => {
    const { troupe, redis } = stages[index];
    const target = channel();
    const id = await add(target, { when: `${slot.getUTCMinutes()} * * * *` });
    await redis?.restartEmpty();
    await expect.poll(() => postsIn(target), { timeout: 2 * MINUTE }).toEqual([[images[index].name]]);
    expect(target.messages[0].createdAt).toBeGreaterThanOrEqual(slot.getTime());
    expect((await settled(id)).last_run).toMatchObject({ at: slot.toISOString(), state: 'posted' });
    expect(await troupe.stop()).toBe(STOPPED);
  });
  await Promise.all(posts);
});
