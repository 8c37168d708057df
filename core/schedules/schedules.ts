import type { Log } from '../common/log.js';

export type Schedules = object;

export async function openSchedules(_: { log: Log }): Promise<Schedules> {
  return {};
}
