import { CronExpressionParser } from 'cron-parser';
import { slotsAfter } from '../../base/common/calendar.js';
import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';

const DAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];
const DAY_GROUPS = new Map([
  ['daily', '*'],
  ['day', '*'],
  ['weekday', '1-5'],
  ['weekend', '0,6'],
]);
const FILLER = /\b(?:every|each|at|on|the|and|from|weekly)\b|[,&]/g;
const THROUGH = / ?[-–—] ?| (?:to|through|thru|until|till) /g;
const CLOCK = /(?:^| )(\d{1,2})(?:[:.](\d\d))? ?(?:([ap])\.?m\.?)?$/;
const CRON = /^[\d*][\d*,/-]* [\d*][\d*,/-]*(?: [\w*,/#?-]+){3}$/;

/** A time as people type it, or cron, as a cron expression of five fields that comes round at most once an hour. */
export function readTime(typed: string): string {
  const text = typed.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();
  const cron = CRON.test(text) ? text : fromWords(text.replace(FILLER, ' ').replace(/ +/g, ' ').trim());
  // To cron-parser, H is a value drawn anew each time that the expression is read.
  if (!cron || /(?<![a-z])h/.test(cron)) {
    throw new UserError('invalid_request', phrase('schedule.badTime', { time: typed }));
  }
  if (minutesOf(cron, typed) > 1) throw new UserError('invalid_request', phrase('schedule.tooOften'));
  return cron;
}

/** In any letter case, and with spaces for underscores. */
export function readTimeZone(typed: string): string {
  const timeZone = typed.trim().replaceAll(' ', '_');
  const refusal = new UserError('invalid_request', phrase('schedule.badZone', { zone: typed }));
  // Newer versions of Node also take an offset, which knows nothing of daylight saving.
  if (!/^[a-z]/i.test(timeZone)) throw refusal;
  try {
    const known = new Intl.DateTimeFormat('en-US', { timeZone }).resolvedOptions().timeZone;
    // Node answers some zones with an older name, such as Calcutta for Kolkata.
    return known.toLowerCase() === timeZone.toLowerCase() ? known : timeZone;
  } catch {
    throw refusal;
  }
}

function minutesOf(cron: string, typed: string): number {
  try {
    slotsAfter({ cron, timeZone: 'UTC' }, Date.now(), 3);
    return CronExpressionParser.parse(cron).fields.minute.values.length;
  } catch {
    throw new UserError('invalid_request', phrase('schedule.badCron', { time: typed }));
  }
}

function fromWords(words: string): string | undefined {
  if (/^hour(?:ly)?$/.test(words)) return '0 * * * *';
  if (/^(?:\d+ ?)?min(?:ute)?s?$/.test(words) && !(Number.parseInt(words, 10) >= 60)) return '* * * * *';
  const hours = Number(/^(\d+) ?(?:h|hours?)$/.exec(words)?.[1]);
  // Cron starts afresh at midnight, so any other step would be uneven.
  if (hours) return 24 % hours === 0 ? `0 */${hours} * * *` : undefined;

  const timeLast = words
    .replace(THROUGH, '-')
    .replace(/\bnoon\b/, '12:00')
    .replace(/\bmidnight\b/, '0:00')
    .replace(/^(\d[\d:.]*(?: ?[ap]m)?) ([a-z -]{3,})$/, '$2 $1');
  const clock = CLOCK.exec(timeLast);
  if (!clock) return undefined;
  const [, hour, minute, half] = clock;
  // A bare 6 could be morning or evening.
  if (!minute && !half) return undefined;
  if (Number(minute ?? 0) > 59 || (half ? Number(hour) < 1 || Number(hour) > 12 : Number(hour) > 23)) return undefined;
  const days = daysOf(timeLast.slice(0, clock.index));
  const hourOfDay = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : Number(hour);
  return days && `${Number(minute ?? 0)} ${hourOfDay} ${days}`;
}

/** The last three fields. */
function daysOf(words: string): string | undefined {
  const monthly = /^month(?:ly)?(?: (\d{1,2})(?:st|nd|rd|th)?| (last)(?: day)?)?$/.exec(words);
  if (monthly) return `${monthly[2] ? 'L' : Number(monthly[1] ?? 1)} * *`;
  const group = DAY_GROUPS.get(words.replace(/s$/, '') || 'daily');
  if (group) return `* * ${group}`;
  const numbers = words.split(' ').flatMap(daysIn);
  return numbers.includes(-1) ? undefined : `* * ${[...new Set(numbers)].sort().join(',')}`;
}

/** One day or a range, which may run over the weekend. What is no day gives -1. */
function daysIn(range: string): number[] {
  const [first = -1, last = first, ...more] = range
    .split('-')
    .map((word) => word.replace(/s$/, ''))
    .map((word) => (word.length < 3 ? -1 : DAYS.findIndex((day) => day.startsWith(word))));
  if (first < 0 || last < 0 || more.length > 0) return [-1];
  return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, step) => (first + step) % 7);
}
