import { OPERATOR } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { messageOf, UserError } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import type { Database } from '../../base/db/database.js';
import { inEnglish, phrase } from '../../base/i18n/phrases.js';
import type { Guilds } from '../../planning/guilds/guilds.js';
import type { Planner } from '../../rendering/generation/planner.js';
import { claimImages, type Wanted } from './claim-images.js';
import type { Closed, Publisher, Target } from './publisher.js';
import { hasEnded, isPassing, type Renders } from './renders.js';
import { pausedFor, type ScheduleRow, type SlotRow } from './schedule.js';
import { type Ending, readSchedule } from './slots.js';

export interface PostingOptions {
  db: Database;
  planner: Planner;
  guilds: Guilds;
  audit: AuditLog;
  renders: Renders;
  publisher: Publisher;
  log: Log;
}

type Destination = Pick<SlotRow, 'guild_id' | 'channel_id'>;
type Contents = { wanted: Wanted; subject?: string };

/** A setting or the API can name any channel, so it is checked to be the server's own. */
export async function inspect(publisher: Publisher, { guild_id, channel_id }: Destination): Promise<Target | Closed> {
  const target = await publisher.inspect(channel_id);
  return 'closed' in target || target.guildId === guild_id ? target : { closed: phrase('schedule.wrongChannel') };
}

/** One attempt at a slot, safe to repeat. It rejects when it is worth another. */
export async function postSlot(
  options: PostingOptions,
  slot: SlotRow,
  isOvertaken: boolean,
): Promise<Ending | 'rendering'> {
  const { db, planner, guilds, publisher } = options;
  const { id, channel_id: channelId, slot_at: at, first_sent_at: firstSentAt } = slot;
  const earlier =
    firstSentAt && (await publisher.find({ channelId, at, firstSentAt, imageIds: JSON.parse(slot.image_ids) }));
  if (earlier) return { state: 'posted', posted: earlier };

  const schedule = slot.schedule_id ? await readSchedule(db, slot.schedule_id) : undefined;
  const isWanted = slot.schedule_id
    ? schedule && (slot.manual || schedule.next_at !== null)
    : guilds.settingsOf(slot.guild_id).showcase_channel_id === channelId;
  if (isOvertaken || !isWanted) return { state: 'skipped' };

  const target = await inspect(publisher, slot);
  if ('closed' in target) return reportClosed(options, slot, target);
  const contents = await contentsOf(options, slot, schedule, target);
  if (contents === 'rendering' || 'state' in contents) return contents;
  const images = await claimImages(db, slot, contents.wanted, { planner, actor: target.actor });
  if (images.length === 0) return { state: 'empty' };

  const heading = {
    kind: schedule?.kind ?? 'showcase',
    title: schedule?.title ?? null,
    subject: contents.subject,
  } as const;
  const outcome = await publisher.post({ id, channelId, at, images, ...heading });
  if (!outcome) return { state: 'empty' };
  if ('closed' in outcome) return reportClosed(options, slot, outcome);
  return 'refused' in outcome ? { state: 'failed', note: outcome.refused } : { state: 'posted', posted: outcome };
}

async function contentsOf(
  { renders, planner }: PostingOptions,
  slot: SlotRow,
  schedule: ScheduleRow | undefined,
  { actor }: Target,
): Promise<Contents | Ending | 'rendering'> {
  if (!schedule) return { wanted: { ids: JSON.parse(slot.image_ids) } };
  if (schedule.kind === 'top') return { wanted: { best: schedule.count, botId: actor.id } };
  try {
    const request = await renders.ensure(actor, schedule, slot.slot_at);
    if (!hasEnded(request)) return 'rendering';
    const { jobs, selection, entries } = request;
    const done = jobs.filter(({ image }) => image);
    if (done.length === 0) {
      const reason = jobs.find(({ error }) => error)?.error ?? phrase('result.cancelled');
      return { state: 'failed', note: phrase('schedule.notRendered', { reason }) };
    }
    // They may have been rendered hours ago, under other rules.
    planner.plan(actor, selection, { plans: done.map(({ plan }) => plan), remembered: entries });
    const character = schedule.kind === 'spotlight' ? entries.find(({ kind }) => kind === 'character') : undefined;
    return { wanted: { ids: done.map(({ id }) => id) }, subject: character?.name };
  } catch (error) {
    if (isPassing(error)) throw error;
    return { state: 'failed', note: error instanceof UserError ? error.phrase : messageOf(error) };
  }
}

/** Pauses the schedule, if there is one, and says why wherever an admin may look. */
export async function reportClosed(
  { db, audit, log }: PostingOptions,
  { schedule_id, guild_id, channel_id }: Destination & Pick<SlotRow, 'schedule_id'>,
  { closed }: Closed,
): Promise<Ending> {
  if (schedule_id) {
    await db.updateTable('schedules').set(pausedFor(closed)).where('id', '=', schedule_id).execute();
    log.warn(`Schedule ${schedule_id} has paused itself. ${inEnglish(closed)}`);
  }
  const action = schedule_id ? 'schedule.paused_itself' : 'showcase.failed';
  await audit.record(
    { ...OPERATOR, id: 'troupe' },
    action,
    `${schedule_id ?? channel_id}: ${inEnglish(closed)}`,
    guild_id,
  );
  return { state: 'failed', note: closed };
}
