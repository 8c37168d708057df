export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

/** Time, passed in so that a test need not wait for it. */
export interface Clock {
  /** Milliseconds since 1970, for what is stored or shown. It jumps when the computer sleeps or its clock is set. */
  now(): number;
  /** Milliseconds from an arbitrary start, for measuring durations. Setting the clock does not move it. */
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

const LONGEST_GAP_MS = 5000;

/**
 * A clock whose `elapsed` leaves out time in which this process did not run. On Windows and macOS the system's own
 * count goes on through a sleep. This one counts a few seconds at most between two readings, so read it every second.
 */
export function withoutSleep(clock: Clock): Clock {
  let lastReading = clock.elapsed();
  let awakeMs = 0;
  return {
    now: () => clock.now(),
    after: (ms, task) => clock.after(ms, task),
    elapsed(): number {
      const reading = clock.elapsed();
      awakeMs += Math.min(reading - lastReading, LONGEST_GAP_MS);
      lastReading = reading;
      return awakeMs;
    },
  };
}
