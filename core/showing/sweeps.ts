import type { Log } from '../common/log.js';

export type Sweeps = object;

export async function openSweeps(_: { log: Log }): Promise<Sweeps> {
  return {};
}
