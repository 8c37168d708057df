import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startSimulatedComfy } from './comfy/simulated/server.js';
import { startDiscord } from './discord/server.js';
import { redisInstalled, startRedis } from './redis.js';
import { available } from './requirement.js';
import { Troupe } from './troupe.js';

/** The queue backends that can be tested here, for `describe.each`. */
export function backends() {
  return available('Redis', redisInstalled(), 'Install redis-server.') ? ['embedded', 'redis'] : ['embedded'];
}

/**
 * Troupe with its servers, for one test.
 * - `comfy`: options of the simulated server, or a list of them, or servers that are already running.
 * - `discord`: options of the stand-in, or false for no token.
 * - `backend`: `embedded` or `redis`.
 * - `env`: settings, or a function from the servers to settings.
 * - `start`: false to leave that to the test. The rest goes to `Troupe`.
 */
export function stage(options = {}) {
  return build({}, options, onTestFinished);
}

/** As `stage`, but shared by the tests of a file or a `describe`. The object is filled in before the first. */
export function sharedStage(options = {}) {
  const parts = {};
  const undo = [];
  beforeAll(async () => {
    await build(parts, typeof options === 'function' ? await options() : options, (step) => undo.unshift(step));
  });
  afterAll(async () => {
    for (const step of undo) await step();
  });
  return parts;
}

async function build(parts, { comfy = {}, discord = {}, backend = 'embedded', env, start = true, ...rest }, onEnd) {
  parts.comfys = await Promise.all([comfy].flat().map((given) => (given.url ? given : startSimulatedComfy(given))));
  parts.comfy = parts.comfys[0];
  parts.discord = discord ? await startDiscord(discord) : undefined;
  parts.redis = backend === 'redis' ? await startRedis() : undefined;
  const settings = typeof env === 'function' ? env(parts) : env;
  parts.troupe = new Troupe({ ...rest, ...parts, comfy: parts.comfys, env: settings });
  onEnd(async () => {
    await parts.troupe.kill();
    const own = parts.comfys.filter((server) => ![comfy].flat().includes(server));
    await Promise.all([...own.map((server) => server.close()), parts.discord?.close(), parts.redis?.stop()]);
    // Whatever a test is about, Troupe must never have sent what Discord would refuse as malformed.
    expect(parts.discord?.violations ?? []).toEqual([]);
  });
  if (start) await parts.troupe.start(rest);
  return parts;
}
