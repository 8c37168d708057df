import type { Log } from '../common/log.js';

export type Moderation = object;

export async function openModeration(_: { log: Log }): Promise<Moderation> {
  return {};
}
