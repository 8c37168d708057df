import { rename } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from './errors.js';

const IN_USE = ['EPERM', 'EACCES', 'EBUSY'];
/** About five seconds in all. */
const PAUSES_MS = [10, 20, 40, 80, 160, 320, 640, 1280, 2560];

/** Windows refuses to rename what another program has open, and virus scanners open every new file for a moment. */
export async function renamePatiently(from: string, to: string): Promise<void> {
  for (const pause of process.platform === 'win32' ? PAUSES_MS : []) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!IN_USE.includes(codeOf(error) ?? '')) throw error;
      await sleep(pause);
    }
  }
  await rename(from, to);
}
