import { DAY_MS } from '../../base/common/clock.js';
import { UserError } from '../../base/common/errors.js';
import { phrase, type Sentence } from '../../base/i18n/phrases.js';
import type { Allowance } from './settings-schema.js';

/** An image of the last 24 hours that neither failed nor was cancelled. */
export interface Spent {
  at: number;
  isBackground: boolean;
  /** Spending that was carried over by an earlier release has neither. */
  images?: number;
  ms?: number;
}

/** Of the daily quotas that apply. */
export type Left = Partial<Record<'images' | 'minutes', number>>;

const MINUTE_MS = 60_000;
const imagesOf = ({ images = 1 }: Spent): number => images;
const msOf = ({ ms = 0 }: Spent): number => ms;

export function assertRoomToWait(limit: number, waiting: number, count: number): void {
  if (waiting + count <= limit) return;
  const key = count > limit ? 'admit.moreThanMayWait' : 'admit.waiting';
  throw new UserError('queue_full', phrase(key, { limit, waiting, room: limit - count }));
}

/** `spent` is oldest first. */
export function assertWithinDay(limit: number, spent: readonly Spent[], count: number, now: number): void {
  if (limit === 0) throw new UserError('forbidden', phrase('admit.noImages'));
  if (count > limit) throw new UserError('queue_full', phrase('admit.moreThanDaily', { limit }));
  const retry = retryOnceLapsed(spent, imagesOf, total(spent, imagesOf) + count - limit, now);
  const left = Math.max(limit - total(spent, imagesOf), 0);
  if (retry) throw new UserError('queue_full', phrase('admit.daily', { limit, left, retry }));
}

export function assertWithinMinutes(limit: number, spent: readonly Spent[], ms: number, now: number): void {
  const needed = Math.ceil(ms / MINUTE_MS);
  if (ms > limit * MINUTE_MS) throw new UserError('queue_full', phrase('admit.moreThanMinutes', { limit, needed }));
  const retry = retryOnceLapsed(spent, msOf, total(spent, msOf) + ms - limit * MINUTE_MS, now);
  if (retry) throw new UserError('queue_full', phrase('admit.minutes', { limit, retry }));
}

export function leftOf(limits: Pick<Allowance, 'daily_images' | 'daily_gpu_minutes'>, spent: readonly Spent[]): Left {
  const { daily_images: images, daily_gpu_minutes: minutes } = limits;
  return {
    images: images === null ? undefined : Math.max(images - total(spent, imagesOf), 0),
    minutes:
      minutes === null ? undefined : Math.max(Math.floor((minutes - total(spent, msOf) / MINUTE_MS) * 10) / 10, 0),
  };
}

function total(spent: readonly Spent[], amountOf: (job: Spent) => number): number {
  return spent.reduce((sum, job) => sum + amountOf(job), 0);
}

/** When enough will have lapsed to make up for `excess`. Undefined when there is none. */
function retryOnceLapsed(
  spent: readonly Spent[],
  amountOf: (job: Spent) => number,
  excess: number,
  now: number,
): Sentence | undefined {
  let lapsed = 0;
  for (const job of excess > 0 ? spent : []) {
    lapsed += amountOf(job);
    if (lapsed >= excess) return retryIn(job.at + DAY_MS - now);
  }
  return undefined;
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
