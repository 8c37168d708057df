import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Broker } from '../../../core/rendering/queue/broker/broker.js';
import { startRedis } from '../../rig/redis.js';
import { scratchFolder } from '../../rig/scratch.js';
import { backends, stage } from '../../rig/stage.js';
import { STOPPED } from '../../rig/troupe.js';
import { expectDone, heldJobs, heldOrder, SMALL } from './orders.js';

describe.runIf(backends().includes('redis'))('Redis', () => {
  it('restarts empty under running, waiting and undelivered jobs', async () => {
    const parts = await stage({ backend: 'redis' });
    const { troupe, comfy, redis } = parts;
    const placed = await heldOrder(parts);
    const ids = await troupe.generate({ ...SMALL, count: 4 });
    await redis.restartEmpty();
    await troupe.ready();
    await redis.stop();
    comfy.release();
    await troupe.job(placed.row().id, 'done');
    await redis.restartEmpty();
    await expectDone(troupe, ids);
    await placed.settled();
    expect(placed.channel.messages.map(({ attachments }) => attachments.length)).toEqual([1]);
    expect(comfy.submitted).toHaveLength(5);
  });

  it('is down at start: Troupe says so, accepts jobs, can be stopped, and carries on when it appears', async () => {
    const { troupe, redis } = await stage({ child: true, backend: 'redis', start: false });
    await redis.stop();
    await troupe.start({ ready: false });
    await troupe.program.logged(/Redis at .* is not usable \(ECONNREFUSED\)/);
    expect((await troupe.get('/readyz')).body).toMatchObject({ ready: false, queue: false });
    const ids = await troupe.generate(SMALL);
    expect(await troupe.stop()).toBe(STOPPED);

    await troupe.start({ ready: false });
    await troupe.program.logged(/is not usable/);
    await redis.restartEmpty();
    await troupe.ready();
    await expectDone(troupe, ids);
  });

  it('refuses writes just as a queue is being opened, which is worked once it takes them', async () => {
    const redis = await startRedis();
    const admin = new Redis(redis.url);
    const [warnings, done] = [[], []];
    const log = { debug() {}, info() {}, warn: (line) => warnings.push(line), error() {} };
    const broker = await Broker.open({ redisUrl: redis.url, folder: scratchFolder(), log });
    onTestFinished(async () => {
      admin.disconnect();
      await broker.close();
      await redis.stop();
    });
    await admin.config('SET', 'min-replicas-to-write', 1);
    const working = broker.work('chores', 1, async (chore) => void done.push(chore));
    await Promise.race([working, expect.poll(() => warnings.join()).toMatch(/NOREPLICAS/)]);
    await admin.config('SET', 'min-replicas-to-write', 0);
    await working;
    await broker.offer('chores', 'one', 'poll');
    await expect.poll(() => done).toEqual(['poll']);
  });
});

it('rebuilds a corrupt embedded queue from SQLite', async () => {
  const parts = await stage({ child: true, discord: false });
  const { troupe, comfy } = parts;
  const ids = await heldJobs(parts, 3);
  await troupe.kill();
  for (const entry of readdirSync(join(troupe.home, 'queue'), { recursive: true, withFileTypes: true })) {
    if (entry.isFile() && /^\d+$/.test(entry.name)) writeFileSync(join(entry.parentPath, entry.name), 'rubbish');
  }
  await troupe.start();
  expect(troupe.program.stderr).toMatch(/embedded queue is damaged/);
  comfy.release();
  await expectDone(troupe, ids);
  expect(comfy.submitted).toHaveLength(3);
}, 180_000);
