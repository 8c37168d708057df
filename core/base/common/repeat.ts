import { type Clock, systemClock } from './clock.js';
import type { Log } from './log.js';

export interface Repeating {
  /** Resolves once a run that is under way has ended. */
  stop(): Promise<void>;
}

/** Runs `task` again `pauseMs` after each run ends, so runs never overlap. A failed run is logged. */
export function repeat(pauseMs: number, log: Log, task: () => unknown, clock: Clock = systemClock): Repeating {
  let stopped = false;
  let running: Promise<unknown> = Promise.resolve();
  let cancel = clock.after(pauseMs, run);

  function run(): void {
    running = Promise.resolve()
      .then(task)
      .catch((error: unknown) => log.error({ err: error }, 'A background check failed.'))
      .then(() => {
        if (!stopped) cancel = clock.after(pauseMs, run);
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
