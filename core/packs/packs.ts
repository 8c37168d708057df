import type { Log } from '../common/log.js';

export type Packs = object;

export async function openPacks(_: { log: Log }): Promise<Packs> {
  return {};
}
