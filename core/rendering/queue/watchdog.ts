import type { Log } from '../../base/common/log.js';
import { phrase } from '../../base/i18n/phrases.js';
import { splitNeed } from '../../comfy/client/inventory.js';
import type { ActiveJob } from './active-job.js';
import type { Broker } from './broker/broker.js';
import type { Dispatcher } from './dispatcher.js';
import type { Fleet } from './fleet.js';
import type { Gpu } from './gpu.js';
import type { ReportHandler } from './report-handler.js';

/** Also how often a remote worker sends its heartbeat. The limits below are counted in these. */
export const CHECK_MS = 1000;
const DEAD_AFTER = 6;
const FORGOTTEN_AFTER = 3600;
const OFFER_EVERY = 2;
const STRANDED_EVERY = 60;

export interface WatchdogOptions {
  dispatcher: Dispatcher;
  reports: ReportHandler;
  fleet: Fleet;
  broker: Broker;
  log: Log;
}

/** Repairs what no report will ever tell of: a queue that lost its jobs, a dead worker, a model that went away. */
export class Watchdog {
  readonly #options: WatchdogOptions;
  #checks = 0;
  #stranded = new Set<ActiveJob>();

  constructor(options: WatchdogOptions) {
    this.#options = options;
  }

  /** Call it inside a move. */
  async check(): Promise<void> {
    const { fleet, broker, dispatcher, reports } = this.#options;
    // This clock takes a long gap between two readings for a sleep.
    fleet.clock.elapsed();
    // While Redis is away, silence says nothing about a worker.
    if (!broker.isReady) return;
    this.#checks++;
    for (const gpu of fleet.gpus) {
      reports.unwanted.check(gpu);
      if (!gpu.isLocal && ++gpu.missedChecks >= DEAD_AFTER) await this.#giveUpOn(gpu);
      else if (this.#checks % OFFER_EVERY === 0) dispatcher.offerAll(gpu);
    }
    if (this.#checks % STRANDED_EVERY === 0) await this.#failStranded();
  }

  async #giveUpOn(gpu: Gpu): Promise<void> {
    const { fleet, reports, log } = this.#options;
    if (gpu.online) log.warn(`The worker for ${gpu.name} went silent. Its jobs go to other servers, or wait for it.`);
    gpu.online = false;
    for (const assignment of gpu.assignments.filter(({ isStoring }) => !isStoring)) {
      await reports.handleFailure(gpu, assignment, 'unreachable', phrase('queue.workerGone'));
    }
    if (gpu.assignments.length === 0 && (!gpu.inventory || gpu.missedChecks >= FORGOTTEN_AFTER)) fleet.forget(gpu);
  }

  /** A job fails when it is found unrenderable twice running, which gives a restarting worker time to return. */
  async #failStranded(): Promise<void> {
    const { fleet, dispatcher } = this.#options;
    const { gpus, models } = fleet;
    const before = this.#stranded;
    const isKnown = models && gpus.every(({ inventory }) => inventory);
    const isStranded = (job: ActiveJob): boolean => !job.provisional && !gpus.some((gpu) => gpu.isEquippedFor(job));
    this.#stranded = new Set(isKnown ? dispatcher.line.jobs.filter(isStranded) : []);
    for (const job of [...this.#stranded].filter((stranded) => before.has(stranded))) {
      const [, name] = splitNeed(
        job.needs.find((need) => !models?.everything.has(need)) ?? `checkpoint:${job.checkpoint}`,
      );
      await dispatcher.end([job], { status: 'failed', error: phrase('queue.modelGone', { name }) });
    }
  }
}
