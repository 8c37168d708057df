import type { FastifyRequest } from 'fastify';
import type { ApiKeys } from '../core/access/api-keys.js';
import { UserError } from '../core/common/errors.js';
import type { App } from './types.js';

/** Guards every route of this scope, before any body is read. */
export function requireKey(app: App, keys: ApiKeys): void {
  app.decorateRequest('actor');
  app.addHook('onRequest', async (request) => {
    const key = keyOf(request);
    if (!key) throw new UserError('missing_key', 'Send the API key in the X-API-Key header.');
    const actor = await keys.identify(key);
    if (!actor) throw new UserError('forbidden', 'That API key is wrong. Set TROUPE_API_KEY to choose a new one.');
    request.actor = actor;
  });
}

function keyOf({ headers, query }: FastifyRequest): string | undefined {
  // Prometheus can send a bearer token, but no header of our own.
  const bearer = headers.authorization?.match(/^Bearer (.+)$/i)?.[1];
  const given = headers['x-api-key'] ?? (query as Record<string, unknown>).api_key ?? bearer;
  return given === undefined ? undefined : String(given);
}
