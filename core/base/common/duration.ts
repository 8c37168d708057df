import { phrase } from '../i18n/phrases.js';
import { DAY_MS, HOUR_MS } from './clock.js';
import { UserError } from './errors.js';
import { truncate } from './text.js';

const UNITS: Record<string, number> = { h: HOUR_MS, d: DAY_MS, w: 7 * DAY_MS };
const DURATION = /^(\d{1,5}) ?(h|hours?|d|days?|w|weeks?)$/i;

/** Reads `12h`, `3 days` or `2w`, in milliseconds. */
export function readDuration(text: string): number | undefined {
  const [, count, unit = ''] = DURATION.exec(text.trim()) ?? [];
  const unitMs = UNITS[unit.charAt(0).toLowerCase()];
  return unitMs && Number(count) * unitMs;
}

/** The same, for something that lasts from an hour to a year. */
export function parseDuration(text: string): number {
  const ms = readDuration(text);
  if (ms && ms <= 366 * DAY_MS) return ms;
  throw new UserError('invalid_request', phrase('moderate.badDuration', { text: truncate(text, 40) }));
}
