import { setTimeout as sleep } from 'node:timers/promises';
import { readMetrics } from '../../core/rendering/queue/metrics.js';
import { redisInstalled } from '../../rig/redis.js';
import { available } from '../../rig/requirement.js';
import { atMost, median, under } from '../report.js';
import { sample, withStage } from '../stage.js';
import { emptied, SMALL } from '../workload.js';

const IDLE_LIMITS = { redis: 200, embedded: 550 };
const SETTLE_MS = 5000;
const BATCHES = 50;
const MEMBERS = 50;
const COUNT = 4;

const residentMb = async (troupe) => (await readMetrics(troupe)).process_resident_memory_bytes / 1e6;

async function idle({ troupe }) {
  await sleep(SETTLE_MS);
  return sample(5, () => sleep(400).then(() => residentMb(troupe)));
}

/** The memory after each batch of 200 images, which go the whole way from /imagine to the posted message. */
function underLoad({ troupe, discord, comfys }) {
  const members = Array.from({ length: MEMBERS }, () => discord.addMember());
  return sample(BATCHES, async () => {
    await Promise.all(
      members.map((member) => discord.slash('imagine', { ...SMALL, count: COUNT }, { member }).image()),
    );
    await emptied(troupe);
    for (const comfy of comfys) comfy.forget();
    return residentMb(troupe);
  });
}

async function rowsFor(backend) {
  const comfy = Array(2).fill({ renderMs: 0, previews: false });
  const [atRest, loaded] = await withStage({ backend, comfy, discord: { keepHistory: false } }, async (parts) => [
    await idle(parts),
    await underLoad(parts),
  ]);
  const measure = `Memory, ${backend === 'redis' ? 'Redis' : 'embedded'} queue`;
  const [early, late] = [loaded.slice(10, 20), loaded.slice(-10)];
  return [
    { measure: `${measure}: idle`, samples: atRest, unit: 'MB', target: under(IDLE_LIMITS[backend]) },
    { measure: `${measure}: jobs 2,000 to 4,000`, samples: early, unit: 'MB' },
    { measure: `${measure}: jobs 8,000 to 10,000`, samples: late, unit: 'MB' },
    { measure: `${measure}: growth`, samples: late.map((mb) => mb / median(early)), unit: '×', target: atMost(1.1) },
  ];
}

export async function* memory() {
  const backends = available('Redis', redisInstalled(), 'Install redis-server.') ? ['redis', 'embedded'] : ['embedded'];
  // Side by side, since this is the longest suite and nothing in it is timed.
  yield* (await Promise.all(backends.map(rowsFor))).flat();
}
