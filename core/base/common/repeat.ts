import { type Clock, systemClock } from './clock.js';
import type { Log } from './log.js';

const BEAT_MS = 1000;

export interface Repeating {
  /** Resolves once a run that is under way has ended. */
  stop(): Promise<void>;
}

/** Runs `task` again about `pauseMs` after each run ends, so runs never overlap. A failed run is logged. */
export function repeat(pauseMs: number, log: Log, task: () => unknown, clock: Clock = systemClock): Repeating {
  let stopped = false;
  let running: Promise<unknown> = Promise.resolve();
  let cancel = wait();

  /** All tasks keep to one beat, because waking an idle process costs more than most of them do. */
  function wait(): () => void {
    const beat = Math.min(pauseMs, BEAT_MS);
    const now = clock.elapsed();
    return clock.after(Math.round((now + pauseMs) / beat) * beat - now, run);
  }

  function run(): void {
    running = Promise.resolve()
      .then(task)
      .catch((error: unknown) => log.error({ err: error }, 'A background check failed.'))
      .then(() => {
        if (!stopped) cancel = wait();
      });
  }

  return {
    async stop(): Promise<void> {
      stopped = true;
      cancel();
      await running;
    },
  };
}
