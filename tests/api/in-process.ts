import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { pino } from 'pino';
import { afterAll, beforeAll } from 'vitest';
import { buildApi } from '../../api/app.js';
import { Cleanup } from '../../app/cleanup.js';
import { openServices } from '../../app/open-services.js';
import { systemClock } from '../../core/base/common/clock.js';
import { claimHome } from '../../core/base/home/home.js';
import { loadSettings } from '../../core/base/settings/load.js';
import { API_KEY, Troupe } from '../rig/troupe.js';

/** The real services and API in the test's own process, with no ComfyUI, for what a socket does not let a test choose. */
export function inProcessApi(env = {}) {
  const api = { routes: [] };
  const cleanup = new Cleanup();
  const noteRoutes = ({ fastify }) =>
    fastify.addHook('onRoute', ({ method, url }) => {
      for (const each of [method].flat()) api.routes.push({ method: each, url });
    });

  beforeAll(async () => {
    const troupe = new Troupe({ env });
    const home = claimHome(troupe.home);
    cleanup.add(() => home.release());
    const opened = await openServices({
      settings: loadSettings(troupe.env, troupe.folder),
      home,
      log: pino({ level: 'silent' }),
      clock: systemClock,
      cleanup,
    });
    subscribe('fastify.initialization', noteRoutes);
    api.app = await buildApi(opened.services, () => ({ queue: true, library: true, discord: null }));
    unsubscribe('fastify.initialization', noteRoutes);
    cleanup.add(() => api.app.close());
    api.url = await api.app.listen({ host: '127.0.0.1', port: 0 });
    api.services = opened.services;
    await opened.work();
  });
  afterAll(() => cleanup.run());

  /** `key: null` sends none. `from` is the address that the request seems to come from. */
  api.ask = async (method, url, { key = API_KEY, from = '127.0.0.1', headers = {}, body = undefined } = {}) => {
    const all = { ...(key && { 'x-api-key': key }), ...(body && { 'content-type': 'application/json' }), ...headers };
    const answer = await api.app.inject({ method, url, body, headers: all, remoteAddress: from });
    const isJson = answer.body && answer.headers['content-type']?.includes('json');
    return { status: answer.statusCode, headers: answer.headers, body: isJson ? answer.json() : undefined };
  };
  return api;
}
