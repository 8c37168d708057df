import type { Log } from '../common/log.js';

export type Civitai = object;

export async function openCivitai(_: { log: Log }): Promise<Civitai> {
  return {};
}
