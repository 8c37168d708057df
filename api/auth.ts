import cookie from '@fastify/cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { OPERATOR } from '../core/base/access/actor.js';
import type { ApiKeys } from '../core/base/access/api-keys.js';
import { FailedAttempts } from '../core/base/access/failed-attempts.js';
import { UserError } from '../core/base/common/errors.js';
import type { App } from './types.js';

export const SESSION_COOKIE = 'troupe_session';
const CONSOLE_HEADER = 'X-Troupe-Console';

/** A route's `config` that lets generate-only keys in. Every route without it is the operator's. */
export const ANY_KEY = { anyKey: true };

/** Guards every route of this scope, before any body is read. */
export async function requireKey(app: App, keys: ApiKeys): Promise<void> {
  const failures = new FailedAttempts();

  async function admitKey(key: string, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    const holder = await keys.identify(key);
    const caller = { address: request.ip, forwardedFor: forwarded(request, 'for').at(-1) };
    // Asked after the lookup, so that guesses sent together cannot all slip in before the first is counted.
    const seconds = Math.ceil(failures.waitMs(caller) / 1000);
    // A long random key is let through, or a stranger at the same address could lock its owner out by guessing.
    if (seconds > 0 && (!holder || holder.isGuessable)) {
      const error = `Too many wrong keys came from this address. Try again in ${seconds} s.`;
      return reply.code(429).header('retry-after', seconds).send({ error, code: 'too_many_attempts' });
    }
    if (!holder) {
      failures.record(caller);
      throw new UserError('forbidden', 'That API key is wrong. Set TROUPE_API_KEY to choose a new one.');
    }
    if (!holder.actor.isOperator && !request.routeOptions.config.anyKey) {
      throw new UserError('forbidden', 'This key can only generate. Use the admin key for this route.');
    }
    request.actor = holder.actor;
    return undefined;
  }

  async function admitSession(request: FastifyRequest): Promise<void> {
    const token = request.cookies[SESSION_COOKIE];
    if (!token) throw new UserError('missing_key', 'Send the API key in the X-API-Key header.');
    const expiresAt = await keys.sessions.expiryOf(token);
    if (!expiresAt) throw new UserError('missing_key', 'The session has ended. Sign in again with the admin key.');
    if (!['GET', 'HEAD'].includes(request.method) && !isFromOwnPage(request)) {
      throw new UserError(
        'forbidden',
        `A change made with the session cookie must come from Troupe's own page, with the ${CONSOLE_HEADER} header.`,
      );
    }
    request.actor = OPERATOR;
    request.session = { token, expiresAt };
  }

  await app.register(cookie);
  app.decorateRequest('actor');
  app.decorateRequest('session');
  app.addHook('onRequest', (request, reply) => {
    const key = keyOf(request);
    return key ? admitKey(key, request, reply) : admitSession(request);
  });
}

/** For an answer that goes on long enough to outlive its key or session. */
export async function isStillAdmitted(request: FastifyRequest, keys: ApiKeys): Promise<boolean> {
  const { session } = request;
  return Boolean(await (session ? keys.sessions.expiryOf(session.token) : keys.identify(keyOf(request) ?? '')));
}

/** What each proxy on the way added, the nearest last. */
export function forwarded({ headers }: FastifyRequest, what: 'for' | 'host' | 'proto'): string[] {
  const value = headers[`x-forwarded-${what}`];
  return value
    ? String(value)
        .split(',')
        .map((part) => part.trim())
    : [];
}

function keyOf({ headers, query }: FastifyRequest): string | undefined {
  // Prometheus can send a bearer token, but no header of our own.
  const bearer = headers.authorization?.match(/^Bearer (.+)$/i)?.[1];
  const given = headers['x-api-key'] ?? (query as Record<string, unknown>).api_key ?? bearer;
  return given === undefined ? undefined : String(given);
}

/** SameSite alone would trust every other port of this host, ComfyUI's among them. */
function isFromOwnPage(request: FastifyRequest): boolean {
  const { headers } = request;
  if (!headers[CONSOLE_HEADER.toLowerCase()]) return false;
  if (headers['sec-fetch-site']) return headers['sec-fetch-site'] === 'same-origin';
  // Browsers leave Sec-Fetch-Site out over plain http, except to localhost.
  const { origin = '' } = headers;
  return URL.canParse(origin) && [request.host, ...forwarded(request, 'host')].includes(new URL(origin).host);
}
