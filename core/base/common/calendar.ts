import { type CronExpression, CronExpressionParser } from 'cron-parser';
import { DAY_MS } from './clock.js';

/** A cron expression, read on the clocks of an IANA time zone. */
export interface Calendar {
  cron: string;
  timeZone: string;
}

const formats = new Map<string, Intl.DateTimeFormat>();

/**
 * Each time on the wall is one slot: the first moment at which the clock shows that time or a later one.
 * Given a zone, cron-parser repeats or drops a time near a clock change, depending on when it is asked.
 * So it only ever sees wall times, written as if they were UTC.
 */
export function slotAfter({ cron, timeZone }: Calendar, moment: number): number {
  const times = wallTimes(cron, wallTimeAt(moment, timeZone));
  for (;;) {
    const slot = firstMomentOf(times.next().getTime(), timeZone);
    if (slot > moment) return slot;
  }
}

/** The last slot at or before `moment`. */
export function latestSlot({ cron, timeZone }: Calendar, moment: number): number {
  // Just after clocks go back, they have already shown a later time than they do now.
  const furthest = Math.max(wallTimeAt(moment, timeZone), moment + offsetAt(moment - DAY_MS, timeZone));
  const times = wallTimes(cron, furthest + 1000);
  for (;;) {
    const slot = firstMomentOf(times.prev().getTime(), timeZone);
    if (slot <= moment) return slot;
  }
}

export function slotsAfter(calendar: Calendar, moment: number, count: number): number[] {
  const slots: number[] = [];
  while (slots.length < count) slots.push(slotAfter(calendar, slots.at(-1) ?? moment));
  return slots;
}

function wallTimes(cron: string, from: number): CronExpression {
  return CronExpressionParser.parse(cron, { tz: 'UTC', currentDate: new Date(from) });
}

function firstMomentOf(wallTime: number, timeZone: string): number {
  const moments = [-DAY_MS, DAY_MS].map((shift) => wallTime - offsetAt(wallTime + shift, timeZone));
  let early = Math.min(...moments);
  let late = Math.max(...moments);
  if (wallTimeAt(early, timeZone) >= wallTime) return early;
  while (late - early > 1) {
    const middle = Math.floor((early + late) / 2);
    if (wallTimeAt(middle, timeZone) >= wallTime) late = middle;
    else early = middle;
  }
  return late;
}

function wallTimeAt(moment: number, timeZone: string): number {
  return moment + offsetAt(moment, timeZone);
}

function offsetAt(moment: number, timeZone: string): number {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  const [, sign = '+', hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(format.format(moment)) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}
