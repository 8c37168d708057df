export interface BackgroundWork {
  /** Called by `troupe start` once every service exists and the queue is up. A passing command never calls it. */
  start(): Promise<unknown> | unknown;
  /** Called in any case, before the database closes. */
  close(): Promise<unknown> | unknown;
}

/** Where a service registers what it does unasked. */
export interface Background {
  add(work: BackgroundWork): void;
  /** Runs `chore` at the start, and again `pauseMs` after each run. A failed run is logged. */
  every(pauseMs: number, chore: () => Promise<unknown>): void;
}
