import { EventEmitter, once } from 'node:events';

import { type Clock, systemClock, withoutSleep } from '../../base/common/clock.js';

import { within } from '../../base/common/within.js';
import { Inventory } from '../../comfy/client/inventory.js';
import type { ModelLists } from '../../planning/prompt/model-lists.js';
import type { WorkflowServer } from '../../planning/workflows/listing.js';
import type { ActiveJob } from './active-job.js';
import { Costs } from './costs.js';
import { Gpu } from './gpu.js';
import { Timings } from './timings.js';
import type { Command, ServerReport } from './workers/messages.js';

const REFRESH_WAIT_MS = 800;
const REFRESH_PAUSE_MS = 2000;
const DISCOVERY_WAIT_MS = 15_000;

/** What the servers have between them, counting those that are down for now. */
export interface FleetModels {
  lists: ModelLists;
  everything: Inventory;
  perServer: Inventory[];
  servers: WorkflowServer[];
}

/** Every ComfyUI server that has been heard of. */
export class Fleet extends EventEmitter<{ models: [] }> {
  readonly costs: Costs;
  /** Undefined until some server has answered. */
  models: FleetModels | undefined;
  /** Times everything about the servers. The watchdog keeps it running. */
  readonly clock: Clock;
  readonly #gpus = new Map<string, Gpu>();
  readonly #sendRemotely: (serverId: string, command: Command) => Promise<void>;
  readonly #timings = new Map<string, Timings>();
  #drained: readonly string[] = [];
  #refreshedAt = Number.NEGATIVE_INFINITY;

  constructor(sendRemotely: (serverId: string, command: Command) => Promise<void>, clock: Clock = systemClock) {
    super();
    this.costs = new Costs(clock);
    this.clock = withoutSleep(clock);
    this.#sendRemotely = sendRemotely;
  }

  get gpus(): Gpu[] {
    return [...this.#gpus.values()];
  }

  /** Enrols the server if it is new. */
  gpu(id: string): Gpu {
    let gpu = this.#gpus.get(id);
    if (!gpu) {
      gpu = new Gpu(id, this.timingsOf(id), this.clock, (command) => this.#sendRemotely(id, command));
      gpu.drained = this.#drained.includes(id);
      this.#gpus.set(id, gpu);
    }
    return gpu;
  }

  /** Kept apart from the server, which may not have been heard of yet. */
  timingsOf(id: string): Timings {
    const timings = this.#timings.get(id) ?? new Timings(this.clock);
    this.#timings.set(id, timings);
    return timings;
  }

  /** Drains exactly these servers, now or when they appear. */
  drain(ids: readonly string[]): void {
    this.#drained = ids;
    for (const gpu of this.gpus) gpu.drained = ids.includes(gpu.id);
  }

  update(gpu: Gpu, report: ServerReport): void {
    if (gpu.update(report)) this.#mergeModels();
  }

  forget(gpu: Gpu): void {
    this.#gpus.delete(gpu.id);
    if (gpu.inventory) this.#mergeModels();
  }

  /** A job goes back to a server where it failed only when no other could take it. */
  canRun(gpu: Gpu, job: ActiveJob): boolean {
    if (job.provisional || !gpu.isEquippedFor(job)) return false;
    if (!job.failedOn.includes(gpu.id)) return true;
    return !this.gpus.some(
      (other) => other.isInService && !job.failedOn.includes(other.id) && other.isEquippedFor(job),
    );
  }

  /** Asks the servers for their models again, briefly and not too often: someone may have just added one. */
  async refresh(pauseMs = REFRESH_PAUSE_MS): Promise<void> {
    if (this.clock.elapsed() - this.#refreshedAt < pauseMs) return;
    this.#refreshedAt = this.clock.elapsed();
    const asked = this.gpus.filter(({ online }) => online).map((gpu) => gpu.send({ type: 'refresh' }));
    await within(REFRESH_WAIT_MS, Promise.all(asked));
  }

  /** Waits, within reason, for the servers that are up to have their workflows read. */
  async untilDiscovered(): Promise<void> {
    const signal = AbortSignal.timeout(DISCOVERY_WAIT_MS);
    while (!signal.aborted && this.gpus.some(({ online, isDiscovering }) => online && isDiscovering)) {
      await once(this, 'models', { signal }).catch(() => undefined);
    }
  }

  #mergeModels(): void {
    const servers = this.gpus.filter(
      (gpu): gpu is Gpu & WorkflowServer => Boolean(gpu.inventory) && !gpu.isDiscovering,
    );
    const perServer = servers.map(({ inventory }) => inventory);
    const everything = Inventory.merge(perServer);
    const lists = {
      checkpoints: everything.names('checkpoint'),
      loras: everything.names('LoRA'),
      embeddings: everything.capabilities.embeddings,
    };
    this.models = perServer.length > 0 ? { lists, everything, perServer, servers } : undefined;
    this.emit('models');
  }
}
