import type { Log } from '../common/log.js';

export type CoverMaker = object;

export async function openCoverMaker(_: { log: Log }): Promise<CoverMaker> {
  return {};
}
