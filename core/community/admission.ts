import type { Log } from '../common/log.js';

export type Admission = object;

export async function openAdmission(_: { log: Log }): Promise<Admission> {
  return {};
}
