import type { CookieSerializeOptions } from '@fastify/cookie';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { UserError } from '../../core/base/common/errors.js';
import type { Services } from '../../core/services.js';
import { forwarded, SESSION_COOKIE } from '../auth.js';
import { REFUSALS } from '../errors.js';
import type { App } from '../types.js';

const sessionSchema = z.object({
  id: z.string(),
  name: z.string(),
  via: z.enum(['key', 'cookie']),
  expires_at: z.iso.datetime().nullable().describe('When the cookie ends'),
});

export function sessionRoutes(app: App, { keys: { sessions } }: Pick<Services, 'keys'>): void {
  const url = '/api/v1/session';
  const tags = ['keys'];
  const response = { 200: sessionSchema, ...REFUSALS };

  app.post(
    url,
    { schema: { tags, summary: 'Exchange the admin key for a session cookie', response } },
    async (request, reply) => {
      // Otherwise a stolen cookie could renew itself for ever.
      if (request.session) throw new UserError('missing_key', 'Send the admin key in the X-API-Key header to sign in.');
      request.session = await sessions.open(request.actor);
      const { token, expiresAt } = request.session;
      const maxAge = Math.round((expiresAt - Date.now()) / 1000);
      return reply
        .setCookie(SESSION_COOKIE, token, { ...cookieOptions(request), maxAge })
        .header('cache-control', 'no-store')
        .send(toSessionView(request));
    },
  );

  app.get(url, { schema: { tags, summary: 'Who you are', response } }, toSessionView);

  app.delete(url, { schema: { tags, summary: 'End the session' } }, async (request, reply) => {
    const token = request.cookies[SESSION_COOKIE];
    if (token) await sessions.end(token);
    return reply.clearCookie(SESSION_COOKIE, cookieOptions(request)).code(204).send();
  });
}

function cookieOptions(request: FastifyRequest): CookieSerializeOptions {
  // Troupe itself speaks plain http, so https means a proxy in front.
  const secure = forwarded(request, 'proto')[0] === 'https' || /^https:/.test(request.headers.origin ?? '');
  return { path: '/', httpOnly: true, sameSite: 'strict', secure };
}

function toSessionView({ actor: { id, name }, session }: FastifyRequest): z.infer<typeof sessionSchema> {
  const expires_at = session ? new Date(session.expiresAt).toISOString() : null;
  return { id, name, via: session ? 'cookie' : 'key', expires_at };
}
