import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Gpu } from './gpu.js';
import type { RenderQueue } from './render-queue.js';
import { statusOf } from './status.js';

const buckets = [0.1, 0.25, 0.5, 1, 2.5, 5, 10, 20, 40, 90, 180, 600, 1800];

/** A Prometheus registry that follows the queue. */
export function createMetrics(queue: RenderQueue): Registry {
  const registry = new Registry();
  const registers = [registry];
  const counter = (name: string, help: string, label: string): Counter =>
    new Counter({ name: `troupe_${name}_total`, help, labelNames: [label], registers });
  const seconds = (name: string, help: string, labelNames: string[] = []): Histogram =>
    new Histogram({ name: `troupe_${name}_seconds`, help, labelNames, buckets, registers });
  const gauge = (name: string, help: string, label: string, read: () => [string, number][]): Gauge =>
    new Gauge({
      name: `troupe_${name}`,
      help,
      labelNames: [label],
      registers,
      collect(): void {
        this.reset();
        for (const [value, amount] of read()) this.labels(value).set(amount);
      },
    });
  const perServer = (read: (gpu: Gpu) => number) => (): [string, number][] =>
    queue.fleet.gpus.map((gpu) => [gpu.id, read(gpu)]);

  gauge('queue_depth', 'Unfinished jobs.', 'state', () => {
    const { waiting, running } = statusOf(queue);
    return [
      ['waiting', waiting],
      ['running', running],
    ];
  });
  gauge(
    'server_up',
    'Whether a ComfyUI server answers.',
    'server',
    perServer(({ online }) => Number(online)),
  );
  gauge(
    'gpu_busy_ratio',
    'Share of the last five minutes spent rendering.',
    'server',
    perServer(({ busyShare }) => busyShare),
  );

  const wait = seconds('job_wait', 'From acceptance to the start of the render.');
  const render = seconds('render', 'Time on the GPU, model loads included.', ['server']);
  const delivery = seconds('delivery', 'From a result falling due to its being posted.');
  const loads = counter('model_loads', 'Renders that needed another checkpoint than the one before.', 'server');
  const failures = counter('failures', 'Failed attempts, retried or not.', 'cause');
  const jobs = counter('jobs', 'Ended jobs.', 'status');
  const deliveries = counter('deliveries', 'Delivery attempts.', 'outcome');
  // A series that appears with its first event has no rate until its second.
  for (const status of ['done', 'failed', 'cancelled']) jobs.labels(status).inc(0);
  for (const outcome of ['delivered', 'undeliverable', 'retried']) deliveries.labels(outcome).inc(0);

  queue.events
    .on('started', (job, serverId, loadsModel) => {
      wait.observe(Math.max(0, Date.now() - job.createdAt) / 1000);
      if (loadsModel) loads.labels(serverId).inc();
    })
    .on('rendered', (serverId, ms) => render.labels(serverId).observe(ms / 1000))
    .on('attemptFailed', (cause) => failures.labels(cause).inc())
    .on('ended', (_, status) => jobs.labels(status).inc())
    .on('delivered', (outcome, ms) => {
      deliveries.labels(outcome).inc();
      if (outcome === 'delivered') delivery.observe(ms / 1000);
    });
  return registry;
}
