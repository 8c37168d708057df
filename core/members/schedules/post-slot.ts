import { OPERATOR } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { messageOf, UserError } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import type { Database } from '../../base/db/database.js';
import { inEnglish, phrase } from '../../base/i18n/phrases.js';
import type { Guilds } from '../../planning/guilds/guilds.js';
import type { Audiences } from '../../rendering/gallery/audiences.js';
import type { Planner } from '../../rendering/generation/planner.js';
import { claimImages, type Wanted } from './claim-images.js';
import type { ContestRow } from './contest.js';
import { contestTermsSchema, insertContest, needsOfContest, readContest, rulesOf } from './contest.js';
import type { Announcement, Closed, Posted, Publisher, Target } from './publisher.js';
import { hasEnded, isPassing, type Renders } from './renders.js';
import { pausedFor, type ScheduleRow, type SlotRow } from './schedule.js';
import { type Ending, notePosting, readSchedule } from './slots.js';

export interface PostingOptions {
  db: Database;
  planner: Planner;
  guilds: Guilds;
  audit: AuditLog;
  audiences: Audiences;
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
  const { db, planner, audiences, guilds, publisher } = options;
  const { id, channel_id: channelId, slot_at: at, first_sent_at: firstSentAt } = slot;
  const contest = slot.contest_id ? await readContest(db, slot.contest_id) : undefined;
  if (contest?.id === id) return openContest(options, slot, contest);
  const earlier =
    firstSentAt && (await publisher.find({ channelId, at, firstSentAt, imageIds: JSON.parse(slot.image_ids) }));
  if (earlier) return { state: 'posted', posted: earlier };

  const schedule = slot.schedule_id ? await readSchedule(db, slot.schedule_id) : undefined;
  const isWanted = slot.schedule_id
    ? schedule && (slot.manual || schedule.next_at !== null)
    : contest || guilds.settingsOf(slot.guild_id).showcase_channel_id === channelId;
  if (isOvertaken || !isWanted) return { state: 'skipped' };

  const target = await inspect(publisher, slot);
  if ('closed' in target) return reportClosed(options, slot, target);
  if (schedule?.contest) return startScheduledContest(db, slot, schedule);
  const contents = contest
    ? { wanted: { contest }, subject: rulesOf(contest).theme }
    : await contentsOf(options, slot, schedule, target);
  if (contents === 'rendering' || 'state' in contents) return contents;
  const images = await claimImages(db, slot, contents.wanted, { planner, audiences, actor: target.actor });
  if (images.length === 0 && contest?.thread_id) await announce(options, slot, { channelId: contest.thread_id });
  if (images.length === 0) return { state: 'empty' };

  const heading = {
    kind: schedule?.kind ?? (contest ? 'winners' : 'showcase'),
    title: schedule?.title ?? null,
    subject: contents.subject,
  } as const;
  const outcome = await publisher.post({ id, channelId, at, images, ...heading });
  if (!outcome) return { state: 'empty' };
  if ('closed' in outcome) return reportClosed(options, slot, outcome);
  return 'refused' in outcome ? { state: 'failed', note: outcome.refused } : { state: 'posted', posted: outcome };
}

async function openContest(options: PostingOptions, slot: SlotRow, contest: ContestRow): Promise<Ending> {
  const target = await inspect(options.publisher, slot);
  if ('closed' in target) return reportClosed(options, slot, target);
  if (contest.closes_at <= Date.now() && !slot.first_sent_at) return { state: 'skipped' };
  const rules = rulesOf(contest);
  const needs = needsOfContest(rules, options.planner.contextFor(target.actor).catalogue).map(({ name }) => name);
  const opening = { ...rules, needs, closesAt: contest.closes_at };
  const outcome = await announce(options, slot, { channelId: slot.channel_id, opening });
  return 'closed' in outcome ? reportClosed(options, slot, outcome) : { state: 'posted', posted: outcome };
}

async function announce(
  { db, publisher }: PostingOptions,
  slot: SlotRow,
  what: Pick<Announcement, 'channelId' | 'opening'>,
): Promise<Posted | Closed> {
  await notePosting(db, slot, JSON.parse(slot.image_ids));
  return publisher.announce({ id: slot.id, firstSentAt: slot.first_sent_at, ...what });
}

async function startScheduledContest(db: Database, slot: SlotRow, schedule: ScheduleRow): Promise<Ending> {
  const { hours, entries } = contestTermsSchema.parse(JSON.parse(schedule.contest ?? ''));
  const rules = { ...JSON.parse(schedule.selection), theme: schedule.title, entries };
  await insertContest(db, { id: `${slot.id}c`, guild_id: slot.guild_id, channel_id: slot.channel_id, rules, hours });
  return { state: 'posted' };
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
  {
    schedule_id,
    contest_id,
    guild_id,
    channel_id,
  }: Destination & Pick<SlotRow, 'schedule_id'> & { contest_id?: string | null },
  { closed }: Closed,
): Promise<Ending> {
  if (schedule_id) {
    await db.updateTable('schedules').set(pausedFor(closed)).where('id', '=', schedule_id).execute();
    log.warn(`Schedule ${schedule_id} has paused itself. ${inEnglish(closed)}`);
  }
  const action = schedule_id ? 'schedule.paused_itself' : `${contest_id ? 'contest' : 'showcase'}.failed`;
  await audit.record(
    { ...OPERATOR, id: 'troupe', name: 'Troupe' },
    action,
    `${schedule_id ?? channel_id}: ${inEnglish(closed)}`,
    guild_id,
  );
  return { state: 'failed', note: closed };
}
