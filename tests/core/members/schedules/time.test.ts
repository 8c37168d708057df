import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { latestSlot, slotAfter, slotsAfter } from '../../../../core/base/common/calendar.js';
import { UserError } from '../../../../core/base/common/errors.js';
import { readTime, readTimeZone } from '../../../../core/members/schedules/read-time.js';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;

describe('a time as people type it', () => {
  it.each([
    ['daily 18:00', '0 18 * * *'],
    ['Friday 6pm', '0 18 * * 5'],
    ['6pm on fridays', '0 18 * * 5'],
    [' every day at 12 AM ', '0 0 * * *'],
    ['mon, wed and thurs 9.30 a.m.', '30 9 * * 1,3,4'],
    ['mon-fri 9am', '0 9 * * 1,2,3,4,5'],
    ['monday to friday 9am', '0 9 * * 1,2,3,4,5'],
    ['9am from Tues through Thurs', '0 9 * * 2,3,4'],
    ['6pm fri – mon, wed', '0 18 * * 0,1,3,5,6'],
    ['weekdays noon', '0 12 * * 1-5'],
    ['weekends midnight', '0 0 * * 0,6'],
    ['１８:０５', '5 18 * * *'],
    ['hourly', '0 * * * *'],
    ['every 6 hours', '0 */6 * * *'],
    ['monthly on the 15th at 8pm', '0 20 15 * *'],
    ['monthly last day 20:00', '0 20 L * *'],
    ['0  18 * * THU', '0 18 * * thu'],
  ])('%s is %s', (typed, cron) => expect(readTime(typed)).toBe(cron));

  it.each([
    ['friday 6', /cannot read/],
    ['daily 24:00', /cannot read/],
    ['daily 13pm', /cannot read/],
    ['someday 6pm', /cannot read/],
    ['mon- 9am', /cannot read/],
    ['mon to someday 9am', /cannot read/],
    ['mon-wed-fri 9am', /cannot read/],
    ['every 5 hours', /cannot read/],
    ['0 3 * * H', /cannot read/],
    ['0 0 18 * * *', /cannot read/],
    ['0 0 31 2 *', /never comes/],
    ['61 0 * * *', /out of range/],
    ['0,30 18 * * *', /once an hour/],
    ['every 5 minutes', /once an hour/],
  ])('%s is refused', (typed, reason) => expect(() => readTime(typed)).toThrow(reason));

  it('is either refused or comes round at most hourly', () => {
    const words = [
      'daily',
      'fri',
      'monthly',
      'every',
      'hours',
      '6pm',
      '18:00',
      '*',
      '*/7',
      '0',
      '31',
      '1-3',
      'L',
      '5#5',
    ];
    const typed = fc.oneof(
      fc.string(),
      fc.array(fc.constantFrom(...words), { maxLength: 5 }).map((parts) => parts.join(' ')),
      fc.array(fc.constantFrom(...words.slice(7)), { minLength: 5, maxLength: 5 }).map((parts) => parts.join(' ')),
    );
    const check = (text) => {
      let cron = '';
      try {
        cron = readTime(text);
      } catch (error) {
        return error instanceof UserError;
      }
      const [first, second] = slotsAfter({ cron, timeZone: 'UTC' }, Date.UTC(2026, 0, 1), 2);
      return second - first >= HOUR;
    };
    fc.assert(fc.property(typed, check), { seed: 5, numRuns: 500 });
  });

  it('takes a zone in any case, but no offset', () => {
    expect([' america/new york', 'Asia/Kolkata'].map(readTimeZone)).toEqual(['America/New_York', 'Asia/Kolkata']);
    for (const zone of ['+02:00', 'Mars/Olympus']) expect(() => readTimeZone(zone)).toThrow(/IANA name/);
  });
});

describe('daylight saving', () => {
  // Changes of an hour, of half an hour, of two hours, and at midnight.
  const CHANGES = [
    ['America/New_York', '2026-03-08T07:00Z', '2026-11-01T06:00Z'],
    ['Europe/Berlin', '2026-03-29T01:00Z', '2026-10-25T01:00Z'],
    ['Australia/Lord_Howe', '2026-10-03T15:30Z', '2026-04-04T15:00Z'],
    ['Antarctica/Troll', '2026-03-29T01:00Z', '2026-10-25T01:00Z'],
    ['America/Santiago', '2025-09-07T04:00Z', '2025-04-06T03:00Z'],
  ].flatMap(([timeZone, ...moments]) => moments.map((moment) => ({ timeZone, change: Date.parse(moment) })));

  it.each([
    ['a time in the gap comes when the gap ends', '30 2 * * *', '2026-03-08T06:59Z', '2026-03-08T07:00Z'],
    ['a repeated time comes the first time', '30 1 * * *', '2026-11-01T04:00Z', '2026-11-01T05:30Z'],
    ['and not the second', '30 1 * * *', '2026-11-01T06:10Z', '2026-11-02T06:30Z'],
  ])('%s', (_, cron, asked, slot) => {
    expect(slotAfter({ cron, timeZone: 'America/New_York' }, Date.parse(asked))).toBe(Date.parse(slot));
  });

  it('gives each day one slot, as soon as the clock reaches it, whenever it is asked', () => {
    const hours = fc.constantFrom(23, 0, 1, 2, 3, 18);
    const minutesFromChange = fc.integer({ min: -240, max: 240 });
    const check = ({ timeZone, change }, hour, minute, asked) => {
      const calendar = { cron: `${minute} ${hour} * * *`, timeZone };
      const wall = (moment) => Date.parse(`${new Date(moment).toLocaleString('sv', { timeZone }).replace(' ', 'T')}Z`);
      const slots = slotsAfter(calendar, change - 2.5 * DAY, 5);
      expect(new Date(wall(slots[0])).toISOString()).toContain(`${hour}:${String(minute).padStart(2, '0')}:00.`);
      for (const [day, slot] of slots.entries()) {
        const wanted = wall(slots[0]) + day * DAY;
        expect(wall(slot)).toBeGreaterThanOrEqual(wanted);
        for (const before of [1000, HOUR / 2, HOUR, 2 * HOUR]) expect(wall(slot - before)).toBeLessThan(wanted);
      }
      for (const moment of [change + asked * 60_000, slots[2], slots[2] - 1]) {
        expect(slotAfter(calendar, moment)).toBe(slots.find((slot) => slot > moment));
        expect(latestSlot(calendar, moment)).toBe(slots.findLast((slot) => slot <= moment));
      }
    };
    fc.assert(fc.property(fc.constantFrom(...CHANGES), hours, fc.nat(59), minutesFromChange, check), {
      seed: 5,
      numRuns: 200,
    });
  });
});
