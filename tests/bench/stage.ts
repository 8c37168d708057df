import { startSimulatedComfy } from '../rig/comfy/simulated/server.js';
import { startDiscord } from '../rig/discord/server.js';
import { prepareQueueTemplate } from '../rig/queue-template.js';
import { startRedis } from '../rig/redis.js';
import { Troupe } from '../rig/troupe.js';

/**
 * Checking each body against Discord's description would put the stand-in's own time into the figures, and a late
 * answer should show as a figure and not as a failure.
 */
const LENIENT = { checkSpec: false, acknowledgeWithinMs: 60_000, patienceMs: 180_000 };

/**
 * Starts Troupe with its servers, hands them to `use`, and stops them again. The options are those of the tests'
 * `stage`, which only works inside vitest.
 */
export async function withStage({ comfy = {}, discord = {}, backend = 'embedded', env, start = true, ...rest }, use) {
  if (backend === 'embedded') await prepareQueueTemplate();
  const given = [comfy].flat();
  const comfys = await Promise.all(given.map((server) => (server.url ? server : startSimulatedComfy(server))));
  const parts = {
    comfy: comfys[0],
    comfys,
    discord: discord ? await startDiscord({ ...LENIENT, ...discord }) : undefined,
    redis: backend === 'redis' ? await startRedis() : undefined,
  };
  const troupe = new Troupe({
    child: true,
    ...rest,
    ...parts,
    comfy: comfys,
    env: { TROUPE_PIXEL_CHECK: 'on', ...(typeof env === 'function' ? env(parts) : env) },
  });
  try {
    if (start) await troupe.start(rest);
    return await use({ ...parts, troupe });
  } finally {
    await troupe.close();
    await Promise.all(comfys.map((server) => given.includes(server) || server.close()));
    await Promise.all([parts.discord?.close(), parts.redis?.stop()]);
  }
}

/** Takes `count` samples, one after another. */
export async function sample(count, take) {
  const samples = [];
  for (let index = 0; index < count; index++) samples.push(await take(index));
  return samples;
}

/** How many milliseconds `work` takes. */
export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}
