export interface BackgroundWork {
  /** Called by `troupe start` once every service exists and the queue is up. A passing command never calls it. */
  start(): Promise<unknown> | unknown;
  /** Called in any case, before the database closes. */
  close(): Promise<unknown> | unknown;
}

/** Where a service registers what it does unasked. */
export interface Background {
  add(work: BackgroundWork): void;
}
