import { Redis } from 'ioredis';
import { expect, it, onTestFinished } from 'vitest';
import { Broker } from '../../../../core/rendering/queue/broker/broker.js';
import { startRedis } from '../../../rig/redis.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { backends } from '../../../rig/stage.js';

it.runIf(backends().includes('redis'))("keeps BullMQ's event stream short on a queue that it has emptied", async () => {
  const redis = await startRedis();
  const log = { debug() {}, info() {}, warn() {}, error() {} };
  const broker = await Broker.open({ redisUrl: redis.url, folder: scratchFolder(), log });
  const observer = new Redis(redis.url);
  onTestFinished(async () => {
    observer.disconnect();
    await broker.close();
    await redis.stop();
  });
  let done = 0;
  await broker.work('chores', 10, async () => void done++);
  await Promise.all(Array.from({ length: 300 }, (_, id) => broker.offer('chores', String(id), {})));
  await expect.poll(() => done).toBe(300);
  expect(await observer.xlen('troupe:chores:events')).toBeLessThan(300);
});
