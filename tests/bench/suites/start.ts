import { setTimeout as sleep } from 'node:timers/promises';
import { readMetrics } from '../../core/rendering/queue/metrics.js';
import { redisInstalled } from '../../rig/redis.js';
import { available } from '../../rig/requirement.js';
import { atMost, under } from '../report.js';
import { sample, withStage } from '../stage.js';

const SETTLE_MS = 30_000;
const IDLE_MS = 10_000;

function warmStarts({ troupe }) {
  return sample(5, async () => {
    await troupe.restart();
    return (await readMetrics(troupe)).process_cpu_seconds_total;
  });
}

async function atRest({ troupe }) {
  await sleep(SETTLE_MS);
  let before = await readMetrics(troupe);
  return sample(3, async () => {
    await sleep(IDLE_MS);
    const now = await readMetrics(troupe);
    const busyShare = ((now.process_cpu_seconds_total - before.process_cpu_seconds_total) * 1000) / IDLE_MS;
    before = now;
    return { mb: now.process_resident_memory_bytes / 1e6, percent: busyShare * 100 };
  });
}

export async function* start() {
  const samples = await withStage({}, warmStarts);
  yield { measure: 'Warm start to ready, embedded', samples, unit: 'CPU s', target: atMost(2.5) };
  if (!available('Redis', redisInstalled(), 'Install redis-server.')) return;
  const idle = await withStage({ backend: 'redis' }, atRest);
  yield { measure: 'Idle on Redis: memory', samples: idle.map(({ mb }) => mb), unit: 'MB', target: under(140) };
  yield {
    measure: 'Idle on Redis: one core',
    samples: idle.map(({ percent }) => percent),
    unit: '%',
    target: under(0.5),
  };
}
