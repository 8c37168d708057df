import { randomUUID } from 'node:crypto';
import type { Clock } from '../../../base/common/clock.js';
import { UserError } from '../../../base/common/errors.js';
import type { Log } from '../../../base/common/log.js';
import { createSerial } from '../../../base/common/serial.js';
import { within } from '../../../base/common/within.js';
import { phrase } from '../../../base/i18n/phrases.js';
import { RenderError } from '../../../comfy/client/render-error.js';
import { ComfyServer, type RunObserver } from '../../../comfy/client/server.js';
import { WorkflowWatch } from '../../../comfy/discovery/workflow-watch.js';
import { buildGraph } from '../../../planning/graph/build-graph.js';
import { blamesDetailPasses } from '../../../planning/graph/detail-passes.js';
import type { RenderPlan } from '../../../planning/prompt/plan.js';
import { readPlan } from '../../../planning/prompt/read-plan.js';
import { sizeOf } from '../../gallery/image-store.js';
import { extensionOf } from '../../gallery/media-types.js';
import { packFrame } from '../../pixels/frames.js';
import type { Broker } from '../broker/broker.js';
import {
  type Command,
  type PromptNews,
  type RenderTask,
  type Report,
  renderQueueName,
  type ServerReport,
  type SourceRequest,
} from './messages.js';
import { SourceFetcher } from './source-fetcher.js';

/** Two prompts on the server, and room for earlier ones that are still being downloaded or cancelled. */
const CONCURRENCY = 6;
/** Requests that come before a server's workflows are known can only be refused later, in their message. */
const DISCOVERY_WAIT_MS = 3000;

/** How a worker reaches the main process. */
export interface WorkerLink {
  report(serverId: string, report: Report | SourceRequest): Promise<void>;
}

export interface RenderWorkerOptions {
  url: string;
  /** Set on a remote worker, where an address such as 127.0.0.1 does not tell servers apart. */
  machine?: string;
  timeoutMs: number;
  clock: Clock;
  broker: Broker;
  link: WorkerLink;
  log: Log;
}

/** What a server is called, and the id that names its queue. */
export function identify(url: string, machine?: string): { id: string; name: string } {
  // Without any password that the URL holds, since the name is shown and logged.
  const { host, pathname } = new URL(url);
  const address = host + pathname.replace(/\/$/, '');
  const name = machine ? `${machine}/${address}` : address;
  return { id: name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '-'), name };
}

/** Renders the tasks of one ComfyUI server. It keeps nothing that a restart could lose. */
export class RenderWorker {
  readonly id: string;
  readonly name: string;
  readonly #server: ComfyServer;
  readonly #options: RenderWorkerOptions;
  readonly #running = new Map<string, AbortController>();
  readonly #sources: SourceFetcher;
  readonly #watch: WorkflowWatch;
  readonly #inOrder = createSerial();
  #revision = randomUUID();
  #workflowsRevision = '';
  #isWorking = false;
  #isClosed = false;

  constructor(options: RenderWorkerOptions) {
    this.#options = options;
    this.#server = new ComfyServer(options);
    ({ id: this.id, name: this.name } = identify(options.url, options.machine));
    this.#sources = new SourceFetcher(this.#server.api, (request) => options.link.report(this.id, request));
    this.#server.on('change', () => {
      this.#revision = randomUUID();
      void this.describe();
    });
    const workflowsChanged = (): void => {
      this.#workflowsRevision = randomUUID();
      void this.#describeWorkflows();
    };
    this.#watch = new WorkflowWatch(this.#server, workflowsChanged, options.log);
  }

  /** Resolves once tasks are being taken, whether or not the server is up. */
  async start(): Promise<void> {
    // First, because a task that is re-attached after a restart needs the server's models.
    await this.#server.start();
    await this.#options.broker.work<RenderTask>(renderQueueName(this.id), CONCURRENCY, (task) => this.#take(task));
    this.#isWorking = true;
    await this.describe();
    await within(DISCOVERY_WAIT_MS, this.#watch.settled());
  }

  heartbeat(): Promise<void> {
    return this.#options.link.report(this.id, this.#state());
  }

  describe(): Promise<void> {
    return this.#options.link.report(this.id, { ...this.#state(), capabilities: this.#server.inventory?.capabilities });
  }

  async obey(command: Command): Promise<void> {
    try {
      if (command.type === 'refresh') await this.#refresh();
      else if (command.type === 'workflows') await this.#describeWorkflows();
      else if (command.type === 'source') this.#sources.receive(command);
      else if (command.type === 'withdraw') await this.#server.withdraw(command.promptId);
      else if (this.#running.has(command.promptId)) this.#running.get(command.promptId)?.abort();
      else await this.#server.api.cancel(command.promptId);
    } catch (error) {
      this.#options.log.debug({ err: error }, `ComfyUI at ${this.name} did not take a ${command.type}.`);
    }
  }

  /** Leaves prompts running on the server, for the next start to re-attach. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#sources.close();
    await this.#server.close();
  }

  async #refresh(): Promise<void> {
    await this.#server.refresh();
    await this.describe();
    await this.#watch.settled();
  }

  async #describeWorkflows(): Promise<void> {
    if (!this.#isClosed)
      await this.#options.link.report(this.id, { ...this.#state(), workflows: this.#watch.workflows });
  }

  #state(): ServerReport {
    const online = this.#isWorking && this.#server.online === true;
    return {
      type: 'server',
      name: this.name,
      online,
      revision: this.#revision,
      workflowsRevision: this.#workflowsRevision,
    };
  }

  async #take(task: RenderTask): Promise<void> {
    const { promptId } = task;
    // A queue that was rebuilt hands out again what is already under way.
    if (this.#running.has(promptId)) return;
    const cancel = new AbortController();
    const tell = (news: PromptNews): Promise<void> => this.#options.link.report(this.id, { ...news, promptId });
    this.#running.set(promptId, cancel);
    try {
      await tell(await this.#render({ promptId, plan: readPlan(task.plan) }, tell, cancel.signal));
    } catch (error) {
      if (!this.#isClosed && !cancel.signal.aborted) await tell(this.#explain(error, task.plan));
    } finally {
      this.#running.delete(promptId);
    }
  }

  async #render(task: RenderTask, tell: (news: PromptNews) => Promise<void>, signal: AbortSignal): Promise<PromptNews> {
    // In order, or a later task without a picture would reach the server first.
    const uploads = await this.#inOrder(() => this.#sources.upload(task, signal));
    const { inventory } = this.#server;
    if (!inventory) throw new RenderError('unreachable', phrase('render.unreachable'));
    const { graph, stages, notes } = buildGraph(task.plan, inventory, task.promptId, uploads);
    const observer: RunObserver = {
      submitted: () => void tell({ type: 'submitted' }),
      started: () => void tell({ type: 'started' }),
      preview: (preview) => void tell({ type: 'preview', ...preview }),
      progress(node, fraction): void {
        const stage = stages.indexOf(node);
        if (stage >= 0) void tell({ type: 'progress', fraction: (stage + fraction) / stages.length });
      },
    };
    const file = await this.#server.run(task.promptId, graph, observer, signal);
    // Report this before downloading the image, so that the scheduler can send the GPU its next job at once.
    void tell({ type: 'rendered' });
    const bytes = await this.#server.api.download(file);
    if (task.plan.pictures[0]?.upscale) await assertEnlarged(bytes, task.plan);
    const frames =
      file.frames && (await Promise.all(file.frames.map((frame) => this.#server.api.download(frame).then(packFrame))));
    return { type: 'finished', bytes, extension: extensionOf(file.filename), notes, frames };
  }

  #explain(error: unknown, plan: RenderPlan): PromptNews {
    if (error instanceof UserError) return { type: 'failed', cause: 'refused', message: error.phrase };
    if (error instanceof RenderError) {
      if (error.cause instanceof Error) this.#options.log.warn(`ComfyUI at ${this.name}: ${error.cause.message}`);
      const cause = blamesDetailPasses(plan, error) ? 'detail_pass' : error.reason;
      return { type: 'failed', cause, message: error.phrase };
    }
    this.#options.log.error({ err: error }, 'A render failed unexpectedly.');
    return { type: 'failed', cause: 'internal', message: phrase('render.internal') };
  }
}

/** The plan has twice the size of its source. */
async function assertEnlarged(bytes: Buffer, plan: RenderPlan): Promise<void> {
  const size = await sizeOf(bytes);
  if (size.width * 2 > plan.width && size.height * 2 > plan.height) return;
  throw new RenderError('no_output', phrase('upscale.notLarger', size));
}
