import { sql } from 'kysely';
import { type Actor, assertOperator } from '../../base/access/actor.js';
import type { Database } from '../../base/db/database.js';

const MINUTE_MS = 60_000;
export const HISTORY_PERIODS = {
  hour: { stepMs: 2 * MINUTE_MS, steps: 30 },
  day: { stepMs: 60 * MINUTE_MS, steps: 24 },
  week: { stepMs: 360 * MINUTE_MS, steps: 28 },
};
export type HistoryPeriod = keyof typeof HISTORY_PERIODS;

export interface HistoryStep {
  at: number;
  done: number;
  failed: number;
  /** The mean time from request to image, less the render. Background jobs wait on purpose, and are left out. */
  waitMs: number | null;
  renderMs: number | null;
}

/** The jobs that ended in each step of the period, oldest first. The last step is still going on. */
export async function queueHistory(actor: Actor, db: Database, period: HistoryPeriod): Promise<HistoryStep[]> {
  assertOperator(actor);
  const { stepMs, steps } = HISTORY_PERIODS[period];
  const start = (Math.floor(Date.now() / stepMs) - steps + 1) * stepMs;
  const { rows } = await sql<Omit<HistoryStep, 'at'> & { step: number }>`
    SELECT CAST((finished_at - ${start}) / ${stepMs} AS INTEGER) AS step,
      sum(status = 'done') AS done,
      sum(status = 'failed') AS failed,
      round(avg(max(0, finished_at - created_at - render_ms)) FILTER (WHERE NOT background)) AS "waitMs",
      round(avg(render_ms)) AS "renderMs"
    FROM jobs WHERE finished_at >= ${start} GROUP BY step
  `.execute(db);
  return Array.from({ length: steps }, (_, index) => {
    const { done = 0, failed = 0, waitMs = null, renderMs = null } = rows.find(({ step }) => step === index) ?? {};
    return { at: start + index * stepMs, done, failed, waitMs, renderMs };
  });
}
