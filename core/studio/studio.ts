import type { Database } from '../db/database.js';

export interface Studio {
  /** Carries on the endless runs that an earlier process left. */
  start(): Promise<void>;
  close(): Promise<void>;
}

export function createStudio(_: { db: Database }): Studio {
  return { start: async () => undefined, close: async () => undefined };
}
