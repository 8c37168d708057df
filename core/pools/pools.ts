import type { Log } from '../common/log.js';

export type Pools = object;

export async function openPools(_: { log: Log }): Promise<Pools> {
  return {};
}
