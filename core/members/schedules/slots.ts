import { latestSlot, slotAfter } from '../../base/common/calendar.js';
import { newId } from '../../base/common/ids.js';
import type { Database } from '../../base/db/database.js';
import { toFlag } from '../../base/db/flag.js';
import type { SlotState } from '../../base/db/schedule-tables.js';
import { type Sentence, storeSentence } from '../../base/i18n/phrases.js';
import type { Posted } from './publisher.js';
import { aimedAt, calendarOf, type ScheduleRow, type SlotRow } from './schedule.js';

const KEPT_MS = 30 * 86_400_000;

export interface Ending {
  state: Exclude<SlotState, 'waiting' | 'posting'>;
  note?: Sentence;
  posted?: Posted;
}

/** Records the latest slot that has come, if it is new, and passes over any before it. */
export function openDueSlot(db: Database, scheduleId: string, now: number): Promise<void> {
  return db.transaction().execute(async (transaction) => {
    const schedule = await readSchedule(transaction, scheduleId);
    if (!schedule?.next_at || schedule.next_at > now) return;
    const calendar = calendarOf(schedule);
    // The period reaches back over the missed slots, so that their favourites still count.
    const since = latestSlot(calendar, schedule.next_at - 1);
    await insertSlot(transaction, schedule, { at: latestSlot(calendar, now), since, isManual: false });
    await transaction
      .updateTable('schedules')
      .set(aimedAt(slotAfter(calendar, now)))
      .where('id', '=', scheduleId)
      .execute();
  });
}

/** A slot for this moment, looking back one interval. False while the schedule owes another post. */
export function openManualSlot(db: Database, schedule: ScheduleRow): Promise<boolean> {
  return db.transaction().execute(async (transaction) => {
    if ((await owedSlots(transaction, schedule.id)).length > 0) return false;
    const now = Date.now();
    const interval = slotAfter(calendarOf(schedule), now) - latestSlot(calendarOf(schedule), now);
    await insertSlot(transaction, schedule, { at: now, since: now - interval, isManual: true });
    return true;
  });
}

export function kindOf({ schedule_id, contest_id }: SlotRow): 'schedule' | 'contest' | 'showcase' {
  if (contest_id) return 'contest';
  return schedule_id ? 'schedule' : 'showcase';
}

/** Call it before sending, so that an attempt after a crash knows to look for the message first. */
export async function notePosting(db: Database, slot: SlotRow, imageIds: string[]): Promise<void> {
  const changes = { image_ids: JSON.stringify(imageIds), first_sent_at: slot.first_sent_at ?? Date.now() };
  await db
    .updateTable('schedule_slots')
    .set({ state: 'posting', ...changes })
    .where('id', '=', slot.id)
    .execute();
}

export function readSchedule(db: Database, id: string): Promise<ScheduleRow | undefined> {
  return db.selectFrom('schedules').selectAll().where('id', '=', id).executeTakeFirst();
}

/** Oldest first. `id` is a schedule's, or that of a slot without one. */
export function owedSlots(db: Database, id: string): Promise<SlotRow[]> {
  return db
    .selectFrom('schedule_slots')
    .selectAll()
    .where((eb) => eb('schedule_id', '=', id).or('id', '=', id))
    .where('due_at', 'is not', null)
    .orderBy('slot_at')
    .execute();
}

export function endSlot(db: Database, slot: SlotRow, { state, note, posted }: Ending): Promise<void> {
  return db.transaction().execute(async (transaction) => {
    const now = Date.now();
    await transaction
      .updateTable('schedule_slots')
      .set({ state, note: note ? storeSentence(note) : null, due_at: null })
      .where('id', '=', slot.id)
      .execute();
    await transaction
      .deleteFrom('featured_images')
      .where('slot_id', '=', slot.id)
      .where('image_id', 'not in', posted?.imageIds ?? [])
      .execute();
    if (posted?.imageIds.length) {
      const post = { guild_id: slot.guild_id, channel_id: posted.channelId, message_id: posted.messageId };
      const kind = kindOf(slot) === 'showcase' ? 'showcase' : 'schedule';
      await transaction
        .replaceInto('gallery_posts')
        .values(posted.imageIds.map((image_id) => ({ ...post, image_id, kind, created_at: now })))
        .execute();
    }
    if (slot.contest_id === slot.id) {
      const opened = posted ? { thread_id: posted.channelId } : { closed: 1 as const };
      await transaction.updateTable('contests').set(opened).where('id', '=', slot.id).execute();
    }
    // A skipped slot leaves its renders to the next one.
    if (slot.schedule_id && state !== 'skipped') {
      await transaction.updateTable('schedules').set({ request_id: null }).where('id', '=', slot.schedule_id).execute();
    }
    await transaction
      .deleteFrom('schedule_slots')
      .where('schedule_id', 'is', slot.schedule_id)
      .where('slot_at', '<', slot.slot_at - KEPT_MS)
      .where('due_at', 'is', null)
      .execute();
  });
}

async function insertSlot(
  db: Database,
  { id, guild_id, channel_id }: ScheduleRow,
  { at, since, isManual }: { at: number; since: number; isManual: boolean },
): Promise<void> {
  const timing = { slot_at: at, since, due_at: at, manual: toFlag(isManual) };
  await db
    .insertInto('schedule_slots')
    .values({ id: newId(), schedule_id: id, guild_id, channel_id, state: 'waiting', ...timing })
    // A clock that was set back brings a slot round again.
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
