import type { Log } from '../common/log.js';

export type Editor = object;

export async function openEditor(_: { log: Log }): Promise<Editor> {
  return {};
}
