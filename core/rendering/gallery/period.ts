import { z } from 'zod';
import { DAY_MS } from '../../base/common/clock.js';
import { readDuration } from '../../base/common/duration.js';
import { UserError } from '../../base/common/errors.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';

const day = z.iso.date();
const instant = z.iso.datetime({ offset: true });

/** Reads each end as a day in UTC, which is included whole, an ISO time, or an age such as `7d`. */
export function parsePeriod(
  written: { since?: string; until?: string },
  now: number = Date.now(),
): { since?: number; until?: number } {
  const since = written.since ? timeOf(written.since.trim(), 0, now) : undefined;
  const until = written.until ? timeOf(written.until.trim(), DAY_MS, now) : undefined;
  if (since !== undefined && until !== undefined && since >= until) {
    throw new UserError('invalid_request', phrase('gallery.backwards'));
  }
  return { since, until };
}

function timeOf(text: string, intoDayMs: number, now: number): number {
  if (day.safeParse(text).success) return Date.parse(text) + intoDayMs;
  if (instant.safeParse(text).success) return Date.parse(text);
  const age = readDuration(text.replace(/ ago$/i, ''));
  if (age === undefined)
    throw new UserError('invalid_request', phrase('gallery.badDate', { text: truncate(text, 40) }));
  return now - age;
}
