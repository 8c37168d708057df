import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { startSimulatedComfy } from './comfy/simulated/server.js';
import { startDiscord } from './discord/server.js';
import { redisInstalled, startRedis } from './redis.js';
import { available } from './requirement.js';
import { SLOW } from './tiers.js';
import { API_KEY, Troupe } from './troupe.js';

/** The queue backends that can be tested here, for `describe.each`. */
export function backends() {
  return available('Redis', redisInstalled(), 'Install redis-server.') ? ['embedded', 'redis'] : ['embedded'];
}

/** Declares a suite for each queue backend, whose name fills the `%s` of the title. Redis is in the slow tier. */
export function describeOnBackends(title, suite) {
  for (const backend of backends()) {
    describe(title.replace('%s', backend), backend === 'redis' ? SLOW : {}, () => suite(backend));
  }
}

/**
 * Troupe with its servers, for one test. It runs in this process unless `child` is set.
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

/** A `sharedStage` with neither Discord nor ComfyUI, and `ask`, which can choose what a socket cannot. */
export function sharedApi(env = {}) {
  const parts = sharedStage({ comfy: [], discord: false, env });
  /** `key: null` sends none. `from` is the address that the request seems to come from. */
  parts.ask = async (method, url, { key = API_KEY, from = '127.0.0.1', headers = {}, body = undefined } = {}) => {
    const all = { ...(key && { 'x-api-key': key }), ...(body && { 'content-type': 'application/json' }), ...headers };
    const answer = await parts.troupe.program.api.inject({ method, url, body, headers: all, remoteAddress: from });
    const isJson = answer.body && answer.headers['content-type']?.includes('json');
    return { status: answer.statusCode, headers: answer.headers, body: isJson ? answer.json() : undefined };
  };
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
    await parts.troupe.close();
    const own = parts.comfys.filter((server) => ![comfy].flat().includes(server));
    await Promise.all([...own.map((server) => server.close()), parts.discord?.close(), parts.redis?.stop()]);
    // Whatever a test is about, Troupe must never have sent what Discord would refuse as malformed.
    expect(parts.discord?.violations ?? []).toEqual([]);
  });
  if (start) await parts.troupe.start(rest);
  return parts;
}
