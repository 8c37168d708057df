import type { Log } from '../core/base/common/log.js';
import { Tasks } from '../core/base/tasks/tasks.js';
import { createImageStore, type ImageStore } from '../core/rendering/gallery/image-store.js';
import { Broker } from '../core/rendering/queue/broker/broker.js';
import { Claim } from '../core/rendering/queue/broker/claim.js';
import { Fleet } from '../core/rendering/queue/fleet.js';
import { RenderQueue } from '../core/rendering/queue/render-queue.js';
import { RedisLink } from '../core/rendering/queue/workers/redis-link.js';
import { RenderWorker, type WorkerLink } from '../core/rendering/queue/workers/render-worker.js';
import type { BaseArea } from './base.js';

export interface QueueArea {
  broker: Broker;
  queue: RenderQueue;
  images: ImageStore;
  tasks: Tasks;
  /** Sets the workers going. Resolves once each server has been probed and its tasks are being taken. */
  work(): Promise<void>;
  /** Rejects if another Troupe turns out to be using the same Redis database. */
  refused: Promise<void>;
}

/** The queue, with a worker in this process for each server in COMFYUI_URL and an ear for remote ones. */
export async function openQueueArea(base: BaseArea): Promise<QueueArea> {
  const { settings, home, db, log, clock, cleanup, openEmbeddedQueue } = base;
  const images = createImageStore(home.images);
  const claim = settings.REDIS_URL ? claimDatabase(settings.REDIS_URL, settings.TROUPE_HOME, log) : undefined;
  cleanup.add(() => claim?.close());
  const broker = await Broker.open({ redisUrl: settings.REDIS_URL, folder: home.queue, openEmbeddedQueue, claim, log });
  cleanup.add(() => broker.close());
  const remote = settings.REDIS_URL ? new RedisLink(settings.REDIS_URL, log) : undefined;
  cleanup.add(() => remote?.close());

  const fleet = new Fleet(async (serverId, command) => {
    if (claim?.isHeld) await remote?.command(serverId, command);
  }, clock);
  const limits = {
    maxPasses: settings.TROUPE_MAX_PASSES,
    maxWaiting: settings.TROUPE_MAX_WAITING,
    maxAttempts: settings.TROUPE_MAX_ATTEMPTS,
  };
  const queue = new RenderQueue({ db, broker, fleet, images, limits, log });
  const tasks = new Tasks({ db, broker, log });
  const link: WorkerLink = { report: (serverId, report) => queue.reports.receive(serverId, report) };
  const timeoutMs = settings.TROUPE_RENDER_TIMEOUT * 1000;
  const workers = settings.COMFYUI_URL.map((url) => new RenderWorker({ url, timeoutMs, clock, broker, link, log }));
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
    images,
    tasks,
    refused: claim?.refused ?? new Promise(() => undefined),
    async work(): Promise<void> {
      // Another Troupe's prompts would look unwanted, and be cancelled.
      void claim?.granted.then(() => remote?.onReport(link.report));
      await Promise.all([broker.opened, tasks.start(), ...workers.map((worker) => worker.start())]);
    },
  };
}

function claimDatabase(redisUrl: string, homeFolder: string, log: Log): Claim {
  return new Claim({
    redisUrl,
    roles: [{ id: 'main', name: homeFolder }],
    refusal: ({ holder, role }) =>
      `Another Troupe (${holder}, with its home at ${role}) is using this Redis database: ` +
      'stop it, or end REDIS_URL with another database number, such as /1.',
    log,
  });
}
