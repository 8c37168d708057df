import type { Services } from '../../core/services.js';
import type { App } from '../types.js';

export function metricsRoutes(app: App, { metrics }: Pick<Services, 'metrics'>): void {
  app.get('/metrics', { schema: { tags: ['health'], summary: 'Prometheus metrics' } }, async (_, reply) =>
    reply.type(metrics.contentType).send(await metrics.metrics()),
  );
}
