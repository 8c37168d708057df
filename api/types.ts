import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import type { Actor } from '../core/base/access/actor.js';

/** Fastify, with request and reply types taken from each route's zod schemas. */
export type App = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

declare module 'fastify' {
  interface FastifyRequest {
    /** Whoever the key stands for. Set on every route that needs a key. */
    actor: Actor;
    /** Set when a cookie stood in for the key. */
    session: { token: string; expiresAt: number } | undefined;
  }

  interface FastifyContextConfig {
    anyKey?: boolean;
  }
}
