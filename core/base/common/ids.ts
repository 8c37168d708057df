import { randomBytes } from 'node:crypto';

export const ID_PATTERN = /^[a-z0-9]{10}[a-f0-9]{10}$/;

let lastTick = 0;

/** Twenty characters that sort by time of creation and are safe in file names, URLs and component ids. */
export function newId(): string {
  // A hundred ticks a millisecond keep ids made together in order.
  lastTick = Math.max(lastTick + 1, Date.now() * 100);
  return lastTick.toString(36).padStart(10, '0') + randomBytes(5).toString('hex');
}

/** When `newId` made it, in milliseconds since 1970. */
export function timeOfId(id: string): number {
  return Math.floor(Number.parseInt(id.slice(0, 10), 36) / 100);
}
