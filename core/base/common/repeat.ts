import type { Log } from './log.js';

export interface Repeating {
  /** Resolves once a run that is under way has ended. */
  stop(): Promise<void>;
}

/** Runs `task` again `pauseMs` after each run ends, so runs never overlap. A failed run is logged. */
export function repeat(pauseMs: number, log: Log, task: () => Promise<unknown> | unknown): Repeating {
  let stopped = false;
  let running: Promise<unknown> = Promise.resolve();
  const timer = setTimeout(() => {
    running = Promise.resolve()
      .then(task)
      .catch((error: unknown) => log.error({ err: error }, 'A background check failed.'))
      .then(() => stopped || timer.refresh());
  }, pauseMs);
  return {
    async stop(): Promise<void> {
      stopped = true;
      clearTimeout(timer);
      await running;
    },
  };
}
