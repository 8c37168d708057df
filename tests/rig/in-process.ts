import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { pino } from 'pino';
import { Cleanup } from '../../app/cleanup.js';
import { startTroupe } from '../../app/start.js';
import { claimHome } from '../../core/base/home/home.js';
import { loadSettings } from '../../core/base/settings/load.js';
import { borrowEmbeddedQueue } from './embedded-queue.js';
import { Running } from './running.js';

/** What `troupe start` runs, in the test's own process: the API, the workers and the bot. */
export class InProcess extends Running {
  services;
  /** The Fastify instance. Its `inject` can choose what a socket cannot, such as the caller's address. */
  api;
  /** Every `{ method, url }` that the API serves. */
  routes = [];
  #cleanup = new Cleanup();
  #stopping;

  /** Resolves to the API's address. */
  async start({ env, cwd, clock }) {
    const settings = loadSettings(env, cwd);
    const home = claimHome(settings.TROUPE_HOME);
    const cleanup = this.#cleanup;
    cleanup.add(() => home.release());
    const log = this.#createLog(settings.TROUPE_LOG_LEVEL);
    subscribe('fastify.initialization', this.#noteRoutes);
    try {
      const environment = { settings, home, log, clock, cleanup, openEmbeddedQueue: borrowEmbeddedQueue };
      const { services, api, url, failure } = await startTroupe(environment);
      Object.assign(this, { services, api });
      failure.catch((error) => {
        log.error({ err: error }, 'Troupe cannot go on.');
        return this.stop();
      });
      return url;
    } finally {
      unsubscribe('fastify.initialization', this.#noteRoutes);
    }
  }

  /** Resolves to 0, like a program that has stopped well. */
  async stop() {
    this.#stopping ??= this.#cleanup.run();
    await this.#stopping;
    this.hasExited = true;
    return 0;
  }

  #createLog(level) {
    const write = (line) => {
      this.stderr += line;
    };
    return pino({ level, base: undefined, serializers: { err: (error) => error?.stack ?? String(error) } }, { write });
  }

  #noteRoutes = ({ fastify }) =>
    fastify.addHook('onRoute', ({ method, url }) => {
      for (const each of [method].flat()) this.routes.push({ method: each, url });
    });
}
