import type { Log } from '../common/log.js';

export type Retention = object;

export async function openRetention(_: { log: Log }): Promise<Retention> {
  return {};
}
