import { collectDefaultMetrics } from 'prom-client';
import type { Services } from '../../core/services.js';
import type { App } from '../types.js';

export function metricsRoutes(app: App, { metrics }: Pick<Services, 'metrics'>): void {
  app.get('/metrics', { schema: { tags: ['health'], summary: 'Prometheus metrics' } }, async (_, reply) => {
    // Watching the event loop wakes the process 100 times a second, so it starts only for somebody who asks.
    if (!metrics.getSingleMetric('process_cpu_seconds_total')) collectDefaultMetrics({ register: metrics });
    return reply.type(metrics.contentType).send(await metrics.metrics());
  });
}
