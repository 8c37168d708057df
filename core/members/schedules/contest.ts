import type { Selectable } from 'kysely';
import { z } from 'zod';
import type { Actor } from '../../base/access/actor.js';
import { HOUR_MS } from '../../base/common/clock.js';
import { UserError } from '../../base/common/errors.js';
import { textOf } from '../../base/common/loose.js';
import { truncate } from '../../base/common/text.js';
import type { Database } from '../../base/db/database.js';
import type { Tables } from '../../base/db/tables.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Kind } from '../../library/entries/kinds.js';
import type { Selection } from '../../planning/prompt/selection.js';
import type { Planner } from '../../rendering/generation/planner.js';
export const CONTEST_LIMITS = { open: 5, entries: 10, hours: 366 * 24 } as const;

/** How each contest of a schedule goes. Its theme is the schedule's title, and what it needs is the selection. */
export const contestTermsSchema = z.strictObject({
  hours: z.number().positive().max(CONTEST_LIMITS.hours).describe('How long it stays open'),
  entries: z.number().int().min(1).max(CONTEST_LIMITS.entries).default(1).describe('For each member'),
});

export interface ContestRules {
  theme: string;
  entries: number;
  /** The ids of what every entry must have. */
  character?: string;
  style?: string;
}

export type ContestRow = Selectable<Tables['contests']>;
export type NewContest = Pick<ContestRow, 'id' | 'guild_id' | 'channel_id'> & { rules: ContestRules; hours: number };

export function rulesOf({ rules }: ContestRow): ContestRules {
  return JSON.parse(rules);
}

/** The entries that a contest asks for, by their names in the library. */
export function needsOfContest(rules: ContestRules, catalogue: Catalogue): { kind: Kind; id: string; name: string }[] {
  return (['character', 'style'] as const).flatMap((kind) => {
    const id = rules[kind];
    return id ? { kind, id, name: catalogue.find(kind, id)?.name ?? id } : [];
  });
}

export function readContest(db: Database, id: string): Promise<ContestRow | undefined> {
  return db.selectFrom('contests').selectAll().where('id', '=', id).executeTakeFirst();
}

/** Enters the contest, and owes the post that opens it. Doing it twice for one id changes nothing. */
export function insertContest(db: Database, { rules, hours, ...place }: NewContest): Promise<void> {
  const now = Date.now();
  const row = { ...place, rules: JSON.stringify(rules), opened_at: now, closes_at: Math.round(now + hours * HOUR_MS) };
  return db.transaction().execute(async (transaction) => {
    const added = await transaction.insertInto('contests').orIgnore().values(row).returning('id').executeTakeFirst();
    if (added) await insertContestSlot(transaction, row.id, row);
  });
}

/** Closes those whose time has come, and owes the posts of their winners. */
export async function closeDueContests(db: Database, now: number): Promise<void> {
  const open = db.selectFrom('contests').selectAll().where('closed', '=', 0).where('thread_id', 'is not', null);
  for (const contest of await open.where('closes_at', '<=', now).execute()) {
    await db.transaction().execute(async (transaction) => {
      await transaction.updateTable('contests').set({ closed: 1 }).where('id', '=', contest.id).execute();
      await insertContestSlot(transaction, `w${contest.id}`, contest);
    });
  }
}

async function insertContestSlot(
  db: Database,
  id: string,
  contest: Omit<ContestRow, 'thread_id' | 'closed'>,
): Promise<void> {
  const { id: contest_id, guild_id, channel_id, opened_at: since } = contest;
  const timing = { slot_at: Date.now(), due_at: Date.now(), since, manual: 0 } as const;
  await db
    .insertInto('schedule_slots')
    .orIgnore()
    .values({ id, contest_id, guild_id, channel_id, state: 'waiting', ...timing })
    .execute();
}

/** The ids of the library's entries with these names. Refuses one that is unknown, or cannot be drawn in that place. */
export function findNeeds(
  planner: Planner,
  actor: Actor,
  names: Pick<Selection, 'character' | 'style'>,
): Pick<ContestRules, 'character' | 'style'> {
  const { catalogue } = planner.contextFor(actor);
  const idOf = (kind: 'character' | 'style'): string | undefined => {
    const name = textOf(names[kind]);
    if (!name) return undefined;
    const entry = catalogue.find(kind, name);
    if (!entry || entry.own)
      throw new UserError('unknown_entry', phrase('admin.unknownName', { kind, name: truncate(name, 100) }));
    const refusal = planner.refusalOf(actor, entry);
    if (refusal) throw new UserError('content_refused', refusal);
    return entry.id;
  };
  return { character: idOf('character'), style: idOf('style') };
}
