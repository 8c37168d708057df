import type { Log } from '../common/log.js';

export type Backups = object;

export async function openBackups(_: { log: Log }): Promise<Backups> {
  return {};
}
