import type { Log } from '../common/log.js';

export type Privacy = object;

export async function openPrivacy(_: { log: Log }): Promise<Privacy> {
  return {};
}
