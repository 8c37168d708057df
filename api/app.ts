import Fastify from 'fastify';
import { serializerCompiler, type ZodTypeProvider } from 'fastify-type-provider-zod';
import { type DiscordView, noDiscord } from '../core/planning/guilds/discord-view.js';
import type { Services } from '../core/services.js';
import { requireKey } from './auth.js';
import { answerBadUrl, answerErrors, validateWith } from './errors.js';
import { acceptJson } from './json-body.js';
import { describeRoutes } from './openapi.js';
import { healthRoutes, type Readiness } from './routes/health.js';
import { GUARDED_ROUTES } from './routes/index.js';
import { statusRoutes } from './routes/status.js';
import { serveConsole } from './serve-console.js';
import type { App } from './types.js';
import { acceptUploads } from './uploads.js';

/** Builds the admin API without listening. */
export async function buildApi(
  services: Services,
  readiness: () => Readiness,
  discord: () => DiscordView = () => noDiscord('off'),
): Promise<App> {
  const app = Fastify({
    bodyLimit: 1024 * 1024,
    requestTimeout: 60_000,
    // Event streams never end by themselves.
    // Opening the embedded queue on a slow machine can hold up loading for longer than the default ten seconds.
    pluginTimeout: 0,
    forceCloseConnections: true,
    frameworkErrors: answerBadUrl,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 1000 },
  }).withTypeProvider<ZodTypeProvider>();
  app.setValidatorCompiler(validateWith);
  app.setSerializerCompiler(serializerCompiler);
  acceptJson(app);
  acceptUploads(app);
  answerErrors(app, services.log);
  await describeRoutes(app);
  healthRoutes(app, readiness);
  await serveConsole(app);
  await app.register(async (guarded: App) => {
    await requireKey(guarded, services.keys);
    statusRoutes(guarded, services, discord);
    for (const addRoutes of GUARDED_ROUTES) addRoutes(guarded, services);
  });
  return app;
}
