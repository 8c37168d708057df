import { randomBytes } from 'node:crypto';

let lastTick = 0;

/** Twenty characters that sort by time of creation and are safe in file names, URLs and component ids. */
export function newId(): string {
  // A hundred ticks a millisecond keep ids made together in order.
  lastTick = Math.max(lastTick + 1, Date.now() * 100);
  return lastTick.toString(36).padStart(10, '0') + randomBytes(5).toString('hex');
}
