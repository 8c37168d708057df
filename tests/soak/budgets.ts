import { median } from '../bench/report.js';
import { KILLING_SHARE } from './plan.js';

const IDLE_MB = { redis: 200, embedded: 550 };
/** About 200 MB of this is the pixel check's thread, which ends when it has nothing to look at. */
const PEAK_MB = { redis: 500, embedded: 750 };
const MAX_GROWTH = 1.1;
/** A process's memory climbs to its working level over about this many jobs, so less says nothing about a leak. */
const WARM_UP_JOBS = 1000;
const QUEUE_FOLDER_MB = 128;
const DATABASE_MB = { fixed: 8, perJob: 0.008 };

/** `{name, value, limit}` for each budget. A sample is `{ordered, memoryMb, queueMb, databaseMb}`; the first is idle. */
export function budgets({ backend, jobs, samples }) {
  const peak = (field) => Math.max(...samples.map((sample) => sample[field]));
  const databaseMb = DATABASE_MB.fixed + DATABASE_MB.perJob * jobs;
  const rows = [
    { name: 'idle memory (MB)', value: samples[0].memoryMb, limit: IDLE_MB[backend] },
    { name: 'peak memory (MB)', value: peak('memoryMb'), limit: PEAK_MB[backend] },
    { name: 'peak database (MB)', value: peak('databaseMb'), limit: databaseMb },
  ];
  if (backend === 'embedded')
    rows.push({ name: 'peak queue folder (MB)', value: peak('queueMb'), limit: QUEUE_FOLDER_MB });

  const warmFrom = jobs * KILLING_SHARE + WARM_UP_JOBS;
  if (jobs - warmFrom < WARM_UP_JOBS) return rows;
  const warm = samples.filter(({ ordered }) => ordered >= warmFrom).map(({ memoryMb }) => memoryMb);
  const half = Math.ceil(warm.length / 2);
  const growth = median(warm.slice(-half)) / median(warm.slice(0, half));
  return [...rows, { name: 'memory growth', value: growth, limit: MAX_GROWTH }];
}
