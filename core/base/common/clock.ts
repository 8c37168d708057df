export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

/** Time, passed in so that a test need not wait for it. */
export interface Clock {
  /** Milliseconds since 1970, for what is stored or shown. It jumps when the computer sleeps or its clock is set. */
  now(): number;
  /** Milliseconds from an arbitrary start, for measuring how long something took. It never jumps. */
  elapsed(): number;
  /** Calls `task` once, `ms` from now. Returns a function that cancels it. */
  after(ms: number, task: () => void): () => void;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  elapsed: () => performance.now(),
  after(ms, task): () => void {
    const timer = setTimeout(task, ms);
    return () => clearTimeout(timer);
  },
};
