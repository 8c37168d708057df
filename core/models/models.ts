import type { Log } from '../common/log.js';

export type Models = object;

export async function openModels(_: { log: Log }): Promise<Models> {
  return {};
}
