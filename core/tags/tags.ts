import type { Log } from '../common/log.js';

export type Tags = object;

export async function openTags(_: { log: Log }): Promise<Tags> {
  return {};
}
