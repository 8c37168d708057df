import { z } from 'zod';
import type { App } from '../types.js';

const readinessSchema = z.object({
  queue: z.boolean(),
  library: z.boolean(),
  database: z.boolean().describe('False while it is locked by another program, or damaged'),
  discord: z.boolean().nullable().describe('Null when there is no token'),
});
export type Readiness = z.infer<typeof readinessSchema>;

const open = { tags: ['health'], security: [] };

export function healthRoutes(app: App, readiness: () => Readiness): void {
  app.get(
    '/healthz',
    {
      schema: { ...open, summary: 'Whether the process is alive', response: { 200: z.object({ status: z.string() }) } },
    },
    () => ({ status: 'ok' }),
  );

  const ready = readinessSchema.extend({ ready: z.boolean() });
  const notReady = ready.extend({ error: z.string(), code: z.string() });
  app.get(
    '/readyz',
    { schema: { ...open, summary: 'Whether jobs can be taken', response: { 200: ready, 503: notReady } } },
    async (_, reply) => {
      const parts = readiness();
      const missing = Object.entries(parts).flatMap(([name, isUp]) => (isUp === false ? name : []));
      if (missing.length === 0) return reply.send({ ready: true, ...parts });
      return reply
        .code(503)
        .send({ ready: false, ...parts, error: `Not up: ${missing.join(', ')}.`, code: 'not_ready' });
    },
  );
}
