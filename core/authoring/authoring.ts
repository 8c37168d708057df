import type { Log } from '../common/log.js';

export type Authoring = object;

export async function openAuthoring(_: { log: Log }): Promise<Authoring> {
  return {};
}
