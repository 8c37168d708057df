import type { Clock } from '../../base/common/clock.js';
import { Inventory } from '../../comfy/client/inventory.js';
import type { ServerWorkflows } from '../../comfy/discovery/found-workflow.js';
import type { ActiveJob, Assignment } from './active-job.js';
import type { Timings } from './timings.js';
import type { Command, ServerReport } from './workers/messages.js';

const MAX_REMEMBERED_NEEDS = 20_000;
const FIRST_REST_MS = 500;
const LONGEST_REST_MS = 30_000;
/** A free server starts a prompt in far less, even when only polling can tell. */
const HELD_UP_MS = 2500;
const CROWDED_MS = 30_000;

/** One ComfyUI server, as the main process sees it through that server's worker. */
export class Gpu {
  readonly id: string;
  readonly timings: Timings;
  /** In the order given, which is the order that the server runs them. */
  readonly assignments: Assignment[] = [];
  name: string;
  online = false;
  drained = false;
  inventory: Inventory | undefined;
  workflows: ServerWorkflows | undefined;
  /** Its worker is still reading its workflows, without which its bare models would seem useless. */
  isDiscovering = false;
  /** Of the last job that it was given. */
  lastGiven: (Pick<ActiveJob, 'checkpoint' | 'loraChain'> & { requestId?: string }) | undefined;
  /** Of the last job that it started. */
  loadedCheckpoint: string | undefined;
  /** Counted in checks, not in time, so that a stall of the main process is not taken for the worker's death. */
  missedChecks = 0;
  isLocal = false;
  send: (command: Command) => Promise<void>;
  readonly #clock: Clock;
  #revision: string | undefined;
  #workflowsRevision: string | undefined;
  #restUntil = 0;
  #failuresInARow = 0;
  #unstarted: { prompt: Assignment; since: number } | undefined;
  #crowdedUntil = 0;
  readonly #equipped = new Map<string, boolean>();

  constructor(id: string, timings: Timings, clock: Clock, send: Gpu['send']) {
    this.id = id;
    this.timings = timings;
    this.#clock = clock;
    this.name = id;
    this.send = send;
  }

  /** The prompts that still need the GPU. */
  get prompts(): Assignment[] {
    return this.assignments.filter(({ stage }) => stage !== 'rendered');
  }

  get busyShare(): number {
    return this.timings.busyShare(this.prompts[0]?.startedAt);
  }

  get isInService(): boolean {
    return this.online && !this.drained;
  }

  get takesWork(): boolean {
    return this.isInService && this.#clock.elapsed() >= this.#restUntil;
  }

  get isCrowded(): boolean {
    return this.#clock.elapsed() < this.#crowdedUntil;
  }

  /** Whether our first prompt stands behind somebody else's. It tells by the time between calls, so call it often. */
  checkHeldUp(): boolean {
    const [prompt] = this.prompts;
    if (prompt?.stage !== 'submitted') this.#unstarted = undefined;
    else if (prompt !== this.#unstarted?.prompt) this.#unstarted = { prompt, since: this.#clock.elapsed() };
    if (!this.#unstarted || this.#clock.elapsed() - this.#unstarted.since < HELD_UP_MS) return false;
    this.#crowdedUntil = this.#clock.elapsed() + CROWDED_MS;
    return true;
  }

  /** Returns whether the models or the workflows changed. */
  update(report: ServerReport): boolean {
    Object.assign(this, { name: report.name, online: report.online, missedChecks: 0 });
    return [this.#updateModels(report), this.#updateWorkflows(report)].includes(true);
  }

  #updateWorkflows({ workflowsRevision, workflows }: ServerReport): boolean {
    if (workflowsRevision === undefined || workflowsRevision === this.#workflowsRevision) return false;
    this.isDiscovering = !workflows && !this.workflows;
    if (!workflows) {
      if (workflowsRevision) void this.send({ type: 'workflows' });
      return false;
    }
    this.#workflowsRevision = workflowsRevision;
    this.workflows = workflows;
    return true;
  }

  #updateModels({ online, revision, capabilities }: ServerReport): boolean {
    if (revision === this.#revision) return false;
    if (!capabilities) {
      if (online) void this.send({ type: 'refresh' });
      return false;
    }
    this.#revision = revision;
    this.inventory = new Inventory(capabilities);
    this.#equipped.clear();
    return true;
  }

  isEquippedFor({ needs, needsKey }: ActiveJob): boolean {
    let equipped = this.#equipped.get(needsKey);
    if (equipped === undefined) {
      equipped = needs.every((need) => this.inventory?.has(need));
      if (this.#equipped.size >= MAX_REMEMBERED_NEEDS) this.#equipped.clear();
      this.#equipped.set(needsKey, equipped);
    }
    return equipped;
  }

  /** A server that fails at once would otherwise use up the attempts of every waiting job in seconds. */
  rest(): void {
    this.#restUntil = this.#clock.elapsed() + Math.min(FIRST_REST_MS * 2 ** this.#failuresInARow++, LONGEST_REST_MS);
    this.lastGiven = this.loadedCheckpoint = undefined;
  }

  noteSuccess(): void {
    this.#failuresInARow = this.#restUntil = 0;
  }

  release(assignment: Assignment): void {
    const index = this.assignments.indexOf(assignment);
    if (index < 0) return;
    this.assignments.splice(index, 1);
    if (assignment.stage === 'rendered') return;
    // A prompt that never started loaded nothing.
    const loaded =
      this.loadedCheckpoint === undefined ? undefined : { checkpoint: this.loadedCheckpoint, loraChain: '' };
    this.lastGiven = this.assignments.at(-1)?.job ?? loaded;
  }
}
