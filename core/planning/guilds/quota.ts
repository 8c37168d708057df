import { DAY_MS } from '../../base/common/clock.js';
import { UserError } from '../../base/common/errors.js';
import { phrase, type Sentence } from '../../base/i18n/phrases.js';

/** An image of the last 24 hours that neither failed nor was cancelled. */
export interface Spent {
  at: number;
  isBackground: boolean;
}

export function assertRoomToWait(limit: number, waiting: number, count: number): void {
  if (waiting + count <= limit) return;
  const key = count > limit ? 'admit.moreThanMayWait' : 'admit.waiting';
  throw new UserError('queue_full', phrase(key, { limit, waiting, room: limit - count }));
}

/** `spent` is oldest first. */
export function assertWithinDay(limit: number, spent: readonly Spent[], count: number, now: number): void {
  if (limit === 0) throw new UserError('forbidden', phrase('admit.noImages'));
  if (count > limit) throw new UserError('queue_full', phrase('admit.moreThanDaily', { limit }));
  const lastToLapse = spent[spent.length + count - limit - 1];
  if (!lastToLapse) return;
  const left = Math.max(limit - spent.length, 0);
  throw new UserError(
    'queue_full',
    phrase('admit.daily', { limit, left, retry: retryIn(lastToLapse.at + DAY_MS - now) }),
  );
}

export function assertCooledDown(seconds: number, spent: readonly Spent[], now: number): void {
  const last = spent.findLast(({ isBackground }) => !isBackground);
  const leftMs = last && seconds > 0 ? last.at + seconds * 1000 - now : 0;
  if (leftMs > 0) throw new UserError('queue_full', phrase('admit.cooldown', { retry: retryIn(leftMs) }));
}

/** Rounded up, so that whoever comes back on time is let in. */
function retryIn(ms: number): Sentence {
  const seconds = Math.max(Math.ceil(ms / 1000), 2);
  const minutes = Math.ceil(seconds / 60);
  if (seconds < 120) return phrase('admit.retrySeconds', { count: seconds });
  if (minutes < 120) return phrase('admit.retryMinutes', { count: minutes });
  return phrase('admit.retryHours', { count: Math.ceil(minutes / 60) });
}
