import type { Log } from '../common/log.js';

export type Wardrobes = object;

export async function openWardrobes(_: { log: Log }): Promise<Wardrobes> {
  return {};
}
