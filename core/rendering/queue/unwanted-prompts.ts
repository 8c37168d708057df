import type { ActiveJob } from './active-job.js';
import type { Dispatcher } from './dispatcher.js';
import type { Gpu } from './gpu.js';

/** Stops prompts that no job wants any more: it was cancelled, or moved on, while their server could not be told. */
export class UnwantedPrompts {
  readonly #dispatcher: Dispatcher;
  /** By server id: the prompts that it may still hold, and whether the last check found them unwanted. */
  readonly #held = new Map<string, Map<string, boolean>>();

  constructor(dispatcher: Dispatcher) {
    this.#dispatcher = dispatcher;
  }

  noteHeld(gpu: Gpu, promptId: string): void {
    this.#held.set(gpu.id, (this.#held.get(gpu.id) ?? new Map()).set(promptId, false));
  }

  /** Its worker may have died between submitting a prompt and saying so, and would then miss the cancel too. */
  noteCancelled(gpu: Gpu, jobs: readonly ActiveJob[]): void {
    for (const { job, promptId } of gpu.assignments) if (jobs.includes(job)) this.noteHeld(gpu, promptId);
  }

  noteEnded(gpu: Gpu, promptId: string): void {
    this.#held.get(gpu.id)?.delete(promptId);
  }

  /** A waiting job keeps its prompt while the server is away, to re-attach to it. */
  isWanted(gpu: Gpu, promptId: string): boolean {
    const isIt = (holder: { promptId: string | null }): boolean => holder.promptId === promptId;
    return gpu.assignments.some(isIt) || this.#dispatcher.line.jobs.some(isIt);
  }

  /** A dead worker would miss the command, so it is sent only once the worker has reported since the prompt was dropped. */
  check(gpu: Gpu): void {
    const held = this.#held.get(gpu.id);
    if (!held || !gpu.online) return;
    for (const [promptId, wasUnwanted] of held) {
      const isUnwanted = !this.isWanted(gpu, promptId);
      if (isUnwanted && wasUnwanted && gpu.missedChecks === 0) {
        held.delete(promptId);
        void gpu.send({ type: 'cancel', promptId });
      } else {
        held.set(promptId, isUnwanted);
      }
    }
  }
}
