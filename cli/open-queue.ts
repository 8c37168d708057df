import type { Home } from '../core/home/home.js';
import { Broker } from '../core/queue/broker/broker.js';
import { Fleet } from '../core/queue/fleet.js';
import { RenderQueue } from '../core/queue/render-queue.js';
import { answerSource } from '../core/queue/workers/answer-source.js';
import { RedisLink } from '../core/queue/workers/redis-link.js';
import { RenderWorker, type WorkerLink } from '../core/queue/workers/render-worker.js';
import type { Services } from '../core/services/services.js';
import type { Cleanup } from './cleanup.js';

export interface OpenQueue {
  broker: Broker;
  queue: RenderQueue;
  /** Sets the workers going. Resolves once each server has been probed and its tasks are being taken. */
  work(): Promise<void>;
}

/** The queue, with a worker in this process for each server in COMFYUI_URL and an ear for remote ones. */
export async function openQueue(
  { settings, db, images, log }: Pick<Services, 'settings' | 'db' | 'images' | 'log'>,
  home: Home,
  cleanup: Cleanup,
): Promise<OpenQueue> {
  const broker = await Broker.create({ redisUrl: settings.REDIS_URL, folder: home.queue, log });
  cleanup.add(() => broker.close());
  const remote = settings.REDIS_URL ? new RedisLink(settings.REDIS_URL, log) : undefined;
  cleanup.add(() => remote?.close());

  const fleet = new Fleet(async (serverId, command) => remote?.command(serverId, command));
  const limits = {
    maxPasses: settings.TROUPE_MAX_PASSES,
    maxWaiting: settings.TROUPE_MAX_WAITING,
    maxAttempts: settings.TROUPE_MAX_ATTEMPTS,
  };
  const queue = new RenderQueue({ db, broker, fleet, images, limits, log });
  const link: WorkerLink = {
    async report(serverId, report): Promise<void> {
      if (report.type !== 'source') return queue.reports.receive(serverId, report);
      const gpu = fleet.gpu(serverId);
      await gpu.send(await answerSource(report, gpu.assignments, images));
    },
  };
  const timeoutMs = settings.TROUPE_RENDER_TIMEOUT * 1000;
  const workers = settings.COMFYUI_URL.map((url) => new RenderWorker({ url, timeoutMs, broker, link, log }));
  for (const worker of workers) {
    const send = worker.obey.bind(worker);
    Object.assign(fleet.gpu(worker.id), { name: worker.name, isLocal: true, send });
    cleanup.add(() => worker.close());
  }
  await queue.open();
  cleanup.add(() => queue.close());

  return {
    broker,
    queue,
    async work(): Promise<void> {
      remote?.onReport(link.report);
      await Promise.all([broker.opened, ...workers.map((worker) => worker.start())]);
    },
  };
}
