import { randomUUID } from 'node:crypto';
import { type ActiveJob, type Assignment, newAssignment } from './active-job.js';
import type { Broker } from './broker/broker.js';
import type { QueueEvents } from './events.js';
import type { Fleet } from './fleet.js';
import type { Gpu } from './gpu.js';
import type { Ending, JobStore } from './job-store.js';
import { decide, type Seat } from './scheduler.js';
import { WaitingLine } from './waiting-line.js';
import { type RenderTask, renderQueueName } from './workers/messages.js';

export interface DispatcherOptions {
  store: JobStore;
  fleet: Fleet;
  broker: Broker;
  events: QueueEvents;
  maxPasses: number;
}

/**
 * Moves jobs between the waiting line, the servers and their end. Each move is written to SQLite before memory
 * changes, so a failed write changes nothing. Callers run one move at a time.
 */
export class Dispatcher {
  readonly line = new WaitingLine();
  paused = false;
  readonly #options: DispatcherOptions;

  constructor(options: DispatcherOptions) {
    this.#options = options;
  }

  /** Rebuilds memory from SQLite. A job that a server had stays with it, under the same prompt id. */
  async restore(): Promise<void> {
    const { store, fleet } = this.#options;
    const waiting: ActiveJob[] = [];
    for (const { job, plan, serverId } of await store.unfinished(fleet.costs)) {
      if (serverId && job.promptId) {
        const gpu = fleet.gpu(serverId);
        gpu.assignments.push(newAssignment(job, job.promptId, plan, gpu.assignments.length > 0));
        gpu.lastGiven = job;
      } else {
        waiting.push(job);
      }
    }
    this.line.restore(waiting);
  }

  /** Gives out work until no server has room, then takes back what stands in the wrong place. */
  async dispatch(): Promise<void> {
    const { fleet, maxPasses, events } = this.#options;
    while (!this.paused && this.line.jobs.length > 0) {
      const decision = decide(this.line.jobs, this.#seats(), maxPasses, fleet.costs.shortestLately);
      if (!decision) break;
      await this.#assign(fleet.gpu(decision.serverId), decision.job);
      this.line.advanceTo(decision.due);
      if (decision.due !== decision.job) decision.due.passedOver++;
    }
    this.#recallMisplaced();
    events.emit('moved');
  }

  /** Offering a task twice is harmless, and it is all that rebuilding a lost queue takes. */
  offerAll(gpu: Gpu): void {
    for (const assignment of gpu.assignments) if (!assignment.isStoring) this.#offer(gpu, assignment);
  }

  /** Puts a job back in its old place in the line. */
  async requeue(gpu: Gpu, assignment: Assignment, after: { charged: boolean; keepPrompt: boolean }): Promise<void> {
    const { job } = assignment;
    const attempts = job.attempts + Number(after.charged);
    const failedOn = after.charged ? [...new Set([...job.failedOn, gpu.id])] : job.failedOn;
    const promptId = after.keepPrompt ? assignment.promptId : null;
    await this.#options.store.update(job.id, {
      status: 'pending',
      server_id: null,
      prompt_id: promptId,
      attempts,
      failed_on: JSON.stringify(failedOn),
    });
    gpu.release(assignment);
    this.line.add(Object.assign(job, { attempts, failedOn, promptId }));
  }

  async end(jobs: readonly ActiveJob[], ending: Ending): Promise<void> {
    if (jobs.length === 0) return;
    const { store, fleet, events } = this.#options;
    const due = await store.end(jobs, ending);
    const ended = new Set(jobs);
    if (ending.status !== 'done') this.line.remove(jobs);
    for (const gpu of fleet.gpus) {
      // The later prompt first, or stopping the running one would let it start.
      for (const assignment of gpu.assignments.filter(({ job }) => ended.has(job)).reverse()) {
        gpu.release(assignment);
        if (ending.status === 'cancelled') void gpu.send({ type: 'cancel', promptId: assignment.promptId });
      }
    }
    for (const job of jobs) events.emit('ended', job, ending.status);
    for (const requestId of due) events.emit('due', requestId);
  }

  /** Waiting or with a server. */
  unfinished(): ActiveJob[] {
    const assigned = this.#options.fleet.gpus.flatMap(({ assignments }) => assignments.map(({ job }) => job));
    return [...assigned, ...this.line.jobs];
  }

  #seats(): Seat<ActiveJob>[] {
    const { fleet } = this.#options;
    return fleet.gpus
      .filter(({ takesWork }) => takesWork)
      .map((gpu) => ({
        id: gpu.id,
        load: gpu.prompts.length,
        checkpoint: gpu.lastGiven?.checkpoint,
        loraChain: gpu.lastGiven?.loraChain,
        requestId: gpu.lastGiven?.requestId,
        isCrowded: gpu.isCrowded,
        // An unmeasured server counts as the fastest, so that it gets measured.
        speed: gpu.timings.speed ?? Number.MAX_VALUE,
        canRun: (job) => fleet.canRun(gpu, job),
      }));
  }

  async #assign(gpu: Gpu, job: ActiveJob): Promise<void> {
    const { store } = this.#options;
    const promptId = job.promptId ?? randomUUID();
    const assignment = newAssignment(job, promptId, await store.plan(job.id), gpu.prompts.length > 0);
    await store.update(job.id, { server_id: gpu.id, prompt_id: promptId });
    this.line.remove([job]);
    gpu.assignments.push(assignment);
    gpu.lastGiven = job;
    this.#offer(gpu, assignment);
  }

  #offer(gpu: Gpu, { promptId, plan }: Assignment): void {
    void this.#options.broker.offer(renderQueueName(gpu.id), promptId, { promptId, plan } satisfies RenderTask);
  }

  /** A prompt that waits behind any other comes back if a GPU is idle, a member is waiting, or work is to stop. */
  #recallMisplaced(): void {
    const { fleet } = this.#options;
    const idle = fleet.gpus.filter((gpu) => gpu.takesWork && gpu.prompts.length === 0);
    for (const gpu of fleet.gpus) {
      const isHeldUp = gpu.checkHeldUp();
      const [first, second] = gpu.prompts;
      const behind = second ?? (isHeldUp ? first : undefined);
      if (behind?.stage !== 'submitted') continue;
      // Going from one crowded server to another would only lose the prompt its place.
      const taker = idle.findIndex((other) => (second || !other.isCrowded) && fleet.canRun(other, behind.job));
      if (taker >= 0) idle.splice(taker, 1);
      const holdsUpMember =
        behind.job.background && this.line.jobs.some((job) => !job.background && fleet.canRun(gpu, job));
      if (behind.isRecalled || !(taker >= 0 || holdsUpMember || this.paused || gpu.drained)) continue;
      behind.isRecalled = true;
      void gpu.send({ type: 'withdraw', promptId: behind.promptId });
    }
  }
}
