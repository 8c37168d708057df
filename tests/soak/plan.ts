import { createHash } from 'node:crypto';

export const MEMBERS = 200;
export const CHANNELS = 10;
export const SERVERS = 3;
/** Troupe is killed only in this first share of the jobs, so that one process lives long enough to show a leak. */
export const KILLING_SHARE = 0.6;

/** How many jobs pass, on average, between two of a kind. Even the smallest soak gets one of each. */
const JOBS_PER_EVENT = {
  kill: 350,
  comfyRestart: 120,
  redisRestart: 350,
  renderFault: 50,
  lull: 800,
  gatewayOutage: 500,
  deleteChannel: 500,
  rename: 250,
  erase: 500,
  slowUplink: 500,
};

/** Numbers in [0, 1). Each purpose has its own series, so that drawing more for one does not shift the others. */
export function seeded(seed, purpose) {
  let drawn = 0;
  return () => createHash('sha256').update(`${seed}/${purpose}/${drawn++}`).digest().readUInt32BE() / 2 ** 32;
}

export const pick = (random, choices) => choices[Math.floor(random() * choices.length)];

/** The orders in turn. Each lists the `events` that strike just before it, and may have a `mishap` of its own. */
export function planOrders(seed, jobs) {
  const random = seeded(seed, 'orders');
  const orders = [];
  for (let left = jobs; left > 0; left -= orders.at(-1).count) {
    orders.push({
      label: `lighthouse ${orders.length} north`,
      count: Math.min(left, pick(random, [1, 1, 1, 2, 4])),
      checkpoint: pick(random, ['alpha', 'alpha', 'beta']),
      isPrivate: random() < 0.05,
      channel: Math.floor(random() * CHANNELS),
      mishap: pick(random, [['expire'], ['delete'], ['expire', 'delete'], ...Array(17).fill([])]),
      events: [],
    });
  }
  for (const [kind, interval] of Object.entries(JOBS_PER_EVENT)) {
    const reach = ['kill', 'erase'].includes(kind) ? orders.slice(1, Math.ceil(orders.length * KILLING_SHARE)) : orders;
    for (let left = Math.ceil(jobs / interval); left > 0; left--) pick(random, reach)?.events.push(kind);
  }
  return orders;
}
