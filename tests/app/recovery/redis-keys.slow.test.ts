import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { backends, sharedStage } from '../../rig/stage.js';
import { expectDone, SMALL } from './orders.js';

describe.runIf(backends().includes('redis'))("Troupe's keys in Redis", () => {
  const parts = sharedStage({ child: true, backend: 'redis', discord: false });

  function connect() {
    const admin = new Redis(parts.redis.url);
    onTestFinished(() => admin.disconnect());
    return admin;
  }

  it('get their cap on events and their claim back after Redis is emptied', async () => {
    const admin = connect();
    const [meta] = await admin.keys('troupe:render-*:meta');
    await admin.flushdb();
    await expectDone(parts.troupe, await parts.troupe.generate(SMALL));
    await expect.poll(() => admin.hget(meta, 'opts.maxLenEvents')).toBe('100');
    await expect.poll(() => admin.exists('troupe:claim:main')).toBe(1);
  });

  it('are taken over after kill -9 without waiting for the claim to expire', async () => {
    await parts.troupe.kill();
    expect(await connect().persist('troupe:claim:main')).toBe(1);
    await parts.troupe.start();
    await expectDone(parts.troupe, await parts.troupe.generate(SMALL));
  });
});
