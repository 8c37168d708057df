import { setTimeout as sleep } from 'node:timers/promises';
import { redisInstalled } from '../../rig/redis.js';
import { available } from '../../rig/requirement.js';
import { nodeOptions, readProbe } from '../probe-reader.js';
import { atMost, under } from '../report.js';
import { sample, withStage } from '../stage.js';

const SETTLE_MS = 30_000;
const IDLE_MS = 10_000;

function warmStarts({ troupe }) {
  return sample(5, async () => {
    await troupe.restart();
    return (await readProbe(troupe)).cpuSeconds;
  });
}

async function atRest({ troupe }) {
  await sleep(SETTLE_MS);
  let before = await readProbe(troupe);
  return sample(3, async () => {
    await sleep(IDLE_MS);
    const now = await readProbe(troupe);
    const busyShare = ((now.cpuSeconds - before.cpuSeconds) * 1000) / IDLE_MS;
    before = now;
    return { mb: now.mb, percent: busyShare * 100 };
  });
}

export async function* start() {
  const samples = await withStage({ nodeOptions }, warmStarts);
  yield { measure: 'Warm start to ready, embedded', samples, unit: 'CPU s', target: atMost(2.5) };
  if (!available('Redis', redisInstalled(), 'Install redis-server.')) return;
  const idle = await withStage({ backend: 'redis', nodeOptions }, atRest);
  yield { measure: 'Idle on Redis: memory', samples: idle.map(({ mb }) => mb), unit: 'MB', target: under(140) };
  yield {
    measure: 'Idle on Redis: one core',
    samples: idle.map(({ percent }) => percent),
    unit: '%',
    target: under(0.5),
  };
}
