import { createHash } from 'node:crypto';
import { sql } from 'kysely';
import { DAY_MS } from '../../base/common/clock.js';
import type { Database } from '../../base/db/database.js';
import { type Fact, fact } from '../../base/db/facts.js';
import type { Spent } from './quota.js';

const CARRIED = 'spending:';

/** One member in one server, or in none. */
export interface Spender {
  ownerId: string;
  guildId: string | null;
}

type SpentJob = Spent & { id: string; isDone: boolean };

/** Oldest first. Read from the jobs themselves, so a failed or cancelled one is refunded with no bookkeeping. */
export async function spentBy(db: Database, spender: Spender, now: number): Promise<SpentJob[]> {
  const rows = await db
    .selectFrom('requests')
    .innerJoin('jobs', 'jobs.request_id', 'requests.id')
    .select([
      'jobs.id',
      'jobs.status',
      'requests.created_at',
      'jobs.background',
      'counts_as',
      'expected_ms',
      'render_ms',
    ])
    .where('owner_id', '=', spender.ownerId)
    .where('requests.created_at', '>', now - DAY_MS)
    .where('guild_id', 'is', spender.guildId)
    .where('jobs.status', 'not in', ['failed', 'cancelled'])
    .execute();
  const stored = rows.map(({ id, status, created_at: at, background, counts_as, expected_ms, render_ms }) => ({
    id,
    at,
    images: counts_as,
    ms: render_ms ?? expected_ms,
    isBackground: background === 1,
    isDone: status === 'done',
  }));
  const carried = ((await carriedBy(db, spender).read()) ?? []).filter(({ at }) => at > now - DAY_MS);
  return [...new Map([...carried, ...stored].map((job) => [job.id, job])).values()].sort((a, b) => a.at - b.at);
}

/** Before a member's requests are deleted, which would otherwise reset their quota. */
export async function carrySpending(db: Database, spender: Spender): Promise<void> {
  const done = (await spentBy(db, spender, Date.now())).filter(({ isDone }) => isDone);
  if (done.length > 0) await carriedBy(db, spender).write(done);
}

export async function forgetLapsedSpending(db: Database): Promise<void> {
  await db
    .deleteFrom('facts')
    .where('name', 'like', `${CARRIED}%`)
    .where(sql<number>`value ->> '$[#-1].at'`, '<=', Date.now() - DAY_MS)
    .execute();
}

function carriedBy(db: Database, { ownerId, guildId }: Spender): Fact<SpentJob[]> {
  return fact(db, CARRIED + createHash('sha256').update(`${guildId}:${ownerId}`).digest('hex'));
}
