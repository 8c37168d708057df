import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { backends, stage } from '../rig/stage.js';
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
    const { troupe, redis } = await stage({ backend: 'redis', start: false });
    await redis.stop();
    await troupe.start({ ready: false });
    await troupe.program.logged(/Redis at .* is not usable \(ECONNREFUSED\)/);
    expect((await troupe.get('/readyz')).body).toMatchObject({ ready: false, queue: false });
    const ids = await troupe.generate(SMALL);
    expect(await troupe.stop()).toBe(0);

    await troupe.start({ ready: false });
    await troupe.program.logged(/is not usable/);
    await redis.restartEmpty();
    await troupe.ready();
    await expectDone(troupe, ids);
  });
});

it('rebuilds a corrupt embedded queue from SQLite', async () => {
  const parts = await stage({ discord: false });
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
