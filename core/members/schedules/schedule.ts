import type { Selectable } from 'kysely';
import { z } from 'zod';
import { type Calendar, slotsAfter } from '../../base/common/calendar.js';
import { wellFormed } from '../../base/common/text.js';
import { SCHEDULE_KINDS, type ScheduleKind, type SlotState } from '../../base/db/schedule-tables.js';
import type { Tables } from '../../base/db/tables.js';
import { readSentence, type Sentence, storeSentence } from '../../base/i18n/phrases.js';
import { type Selection, selectionSchema } from '../../planning/prompt/selection.js';
import { contestTermsSchema } from './contest.js';

export const SCHEDULE_LIMITS = { perGuild: 10, images: 10, title: 60, time: 100 } as const;
export const DEFAULT_COUNTS: Record<ScheduleKind, number> = { top: 5, fresh: 4, spotlight: 1, contest: 3 };

/** Long enough for a busy queue to have an idle spell, and short enough to follow changes to the library. */
const RENDER_AHEAD_MS = 6 * 3_600_000;
const RUNS_SHOWN = 3;

const discordId = z.string().regex(/^\d{1,20}$/, 'must be a Discord id');
const text = (limit: number): z.ZodString => z.string().trim().min(1).max(limit).overwrite(wellFormed);

export const newScheduleSchema = z.strictObject({
  kind: z.enum(SCHEDULE_KINDS).describe('What to post'),
  when: text(SCHEDULE_LIMITS.time).describe('Such as daily 18:00, friday 6pm, or cron'),
  timezone: text(64).default('UTC').describe('An IANA time zone, such as Europe/Berlin'),
  channel_id: discordId.describe('A text channel, thread or forum'),
  guild_id: discordId.optional().describe('Needed only while Discord is not connected'),
  title: text(SCHEDULE_LIMITS.title).optional().describe('The heading of each post'),
  count: z.number().int().min(1).max(SCHEDULE_LIMITS.images).optional().describe('Images in each post'),
  selection: selectionSchema.omit({ count: true, seed: true }).default({}).describe('What to draw'),
  contest: contestTermsSchema.optional().describe('For the kind contest, whose title is its theme'),
});
export type NewSchedule = z.input<typeof newScheduleSchema>;

export type ScheduleRow = Selectable<Tables['schedules']>;
export type SlotRow = Selectable<Tables['schedule_slots']>;

export interface Schedule extends Calendar {
  id: string;
  guildId: string;
  channelId: string;
  kind: ScheduleKind;
  title: string | null;
  when: string;
  count: number;
  selection: Selection;
  contest: z.infer<typeof contestTermsSchema> | null;
  isPaused: boolean;
  /** Why it paused itself. */
  pausedReason: Sentence | null;
  /** Why its next post would fail, as things stand. */
  obstacle?: Sentence | undefined;
  nextRuns: number[];
  lastRun: { at: number; state: SlotState; note: Sentence | null } | null;
}

export function rendersItself(kind: ScheduleKind): boolean {
  return kind === 'fresh' || kind === 'spotlight';
}

export function calendarOf({ cron, time_zone }: Pick<ScheduleRow, 'cron' | 'time_zone'>): Calendar {
  return { cron, timeZone: time_zone };
}

/** The columns that aim a schedule at its next slot. */
export function aimedAt(slot: number): Pick<ScheduleRow, 'next_at' | 'prepare_at'> {
  return { next_at: slot, prepare_at: slot - RENDER_AHEAD_MS };
}

export function pausedFor(reason: Sentence | null): Pick<ScheduleRow, 'next_at' | 'prepare_at' | 'paused_reason'> {
  return { next_at: null, prepare_at: null, paused_reason: reason && storeSentence(reason) };
}

export function toSchedule(row: ScheduleRow, last: SlotRow | undefined): Schedule {
  const isPaused = row.next_at === null;
  return {
    ...calendarOf(row),
    id: row.id,
    guildId: row.guild_id,
    channelId: row.channel_id,
    kind: row.kind,
    title: row.title,
    when: row.typed_time,
    count: row.count,
    selection: JSON.parse(row.selection),
    contest: row.contest ? JSON.parse(row.contest) : null,
    isPaused,
    pausedReason: readSentence(row.paused_reason),
    nextRuns: isPaused ? [] : slotsAfter(calendarOf(row), Date.now(), RUNS_SHOWN),
    lastRun: last ? { at: last.slot_at, state: last.state, note: readSentence(last.note) } : null,
  };
}
