import { type RawBuilder, sql, type Updateable } from 'kysely';
import { channelOf, guildOf } from '../../base/access/actor.js';
import type { Database } from '../../base/db/database.js';
import { toFlag } from '../../base/db/flag.js';
import { hasEnded } from '../../base/db/job-tables.js';
import type { Tables } from '../../base/db/tables.js';
import { type Sentence, storeSentence } from '../../base/i18n/phrases.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import { readPlan } from '../../planning/prompt/read-plan.js';
import { recordImage } from '../gallery/image-records.js';
import type { StoredImage } from '../gallery/image-store.js';
import type { PixelVerdict } from '../pixels/pixel-check.js';
import { type ActiveJob, demandsOf } from './active-job.js';
import type { Costs, Effort, Price } from './costs.js';
import type { RequestRecord } from './records.js';

/** Well under the number of values that SQLite binds in one statement. */
const BATCH = 500;
const RECENT_RENDERS = 200;

export type Ending =
  | { status: 'done'; image: StoredImage; verdict: PixelVerdict; plan: RenderPlan; renderMs: number | undefined }
  | { status: 'failed'; error: Sentence }
  | { status: 'cancelled' };

export interface UnfinishedJob {
  job: ActiveJob;
  plan: RenderPlan;
  serverId: string | null;
}

/** The queue's writes to SQLite, which is the record of every job. */
export class JobStore {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  insert(request: RequestRecord, jobs: readonly (ActiveJob & Price)[]): Promise<void> {
    return this.#db.transaction().execute((transaction) => insertRequest(transaction, request, jobs));
  }

  /** Enters a request whose images were made elsewhere. */
  insertDone(request: RequestRecord): Promise<void> {
    return this.#db.transaction().execute(async (transaction) => {
      const places = request.jobs.map(() => ({ provisional: false, background: true, turn: 0 }));
      await insertRequest(transaction, request, places);
      for (const { id, image } of request.jobs) {
        if (image) await recordImage(transaction, { id, requestId: request.id, image });
      }
    });
  }

  async unfinished(costs: Costs): Promise<UnfinishedJob[]> {
    const rows = await this.#db
      .selectFrom('jobs')
      .innerJoin('requests', 'requests.id', 'jobs.request_id')
      .selectAll('jobs')
      .select('requests.owner_id')
      .where('finished_at', 'is', null)
      .orderBy('jobs.id')
      .execute();
    // The one that was running stands first among its server's prompts.
    rows.sort((a, b) => Number(b.status === 'running') - Number(a.status === 'running'));
    return rows.map((row) => {
      const plan = readPlan(row.plan);
      const demands = demandsOf(plan);
      const job: ActiveJob = {
        ...demands,
        cost: costs.priceOf(demands).cost,
        id: row.id,
        requestId: row.request_id,
        ownerId: row.owner_id,
        createdAt: row.created_at,
        turn: row.turn,
        background: row.background === 1,
        provisional: row.provisional === 1,
        attempts: row.attempts,
        failedOn: JSON.parse(row.failed_on),
        promptId: row.prompt_id,
        passedOver: 0,
      };
      return { job, plan, serverId: row.server_id };
    });
  }

  /** Oldest first, so that waits can be estimated straight after a restart. */
  async recentRenders(): Promise<{ serverId: string; effort: Effort; ms: number }[]> {
    const rows = await this.#db
      .selectFrom('jobs')
      .select(['server_id', 'plan', 'render_ms'])
      .where('render_ms', 'is not', null)
      .orderBy('id', 'desc')
      .limit(RECENT_RENDERS)
      .execute();
    return rows.reverse().map((row) => ({
      serverId: row.server_id ?? '',
      effort: demandsOf(readPlan(row.plan)),
      ms: row.render_ms ?? 0,
    }));
  }

  async plan(jobId: string): Promise<RenderPlan> {
    const row = await this.#db.selectFrom('jobs').select('plan').where('id', '=', jobId).executeTakeFirstOrThrow();
    return readPlan(row.plan);
  }

  async update(jobId: string, changes: Updateable<Tables['jobs']>): Promise<void> {
    await this.#db.updateTable('jobs').set(changes).where('id', '=', jobId).where('finished_at', 'is', null).execute();
  }

  async markAdult(requestId: string): Promise<void> {
    await updateRequest(this.#db, requestId, { adult: 1 });
  }

  /** Ends jobs and, in the same transaction, makes due the requests that they complete. Returns those requests. */
  end(jobs: readonly ActiveJob[], ending: Ending): Promise<string[]> {
    return this.#db.transaction().execute(async (transaction) => {
      const due: string[] = [];
      for (let from = 0; from < jobs.length; from += BATCH) {
        const batch = jobs.slice(from, from + BATCH);
        await endJobs(transaction, batch, ending);
        due.push(...(await makeDue(transaction, batch)));
      }
      return due;
    });
  }
}

export async function updateRequest(db: Database, id: string, changes: Updateable<Tables['requests']>): Promise<void> {
  await db.updateTable('requests').set(changes).where('id', '=', id).execute();
}

/** Its jobs and their images' rows go with it. */
export async function removeRequest(db: Database, id: string): Promise<void> {
  await db.deleteFrom('requests').where('id', '=', id).execute();
}

/** `places` say where each of its jobs stands in the line. */
async function insertRequest(
  db: Database,
  request: RequestRecord,
  places: readonly (Pick<ActiveJob, 'provisional' | 'background' | 'turn'> & Partial<Price>)[],
): Promise<void> {
  const { actor, createdAt } = request;
  await db
    .insertInto('requests')
    .values({
      id: request.id,
      created_at: createdAt,
      owner_id: actor.id,
      guild_id: guildOf(actor),
      channel_id: channelOf(actor),
      actor: JSON.stringify(actor),
      selection: JSON.stringify(request.selection),
      entries: JSON.stringify(request.entries),
      parent_id: request.parentId,
      label: request.label,
      private: toFlag(request.isPrivate),
      adult: toFlag(request.isAdult),
      destination: request.destination ? JSON.stringify(request.destination) : null,
      delivery: request.delivery,
      delivery_attempts: 0,
    })
    .execute();
  const rows = request.jobs.map((job, index) => ({
    id: job.id,
    request_id: request.id,
    created_at: createdAt,
    finished_at: hasEnded(job) ? createdAt : null,
    status: job.status,
    plan: JSON.stringify(job.plan),
    provisional: toFlag(places[index]?.provisional),
    background: toFlag(places[index]?.background),
    turn: places[index]?.turn ?? 0,
    expected_ms: places[index]?.ms ?? 0,
    counts_as: places[index]?.images ?? 1,
    attempts: 0,
    failed_on: '[]',
  }));
  await db.insertInto('jobs').values(rows).execute();
}

async function endJobs(db: Database, jobs: readonly ActiveJob[], ending: Ending): Promise<void> {
  const now = Date.now();
  const ids = jobs.map(({ id }) => id);
  await db
    .updateTable('jobs')
    .set({
      status: ending.status,
      finished_at: now,
      ...(ending.status === 'failed' && { error: storeSentence(ending.error) }),
      ...(ending.status === 'done' && { plan: withStoredEntries(ending.plan), render_ms: ending.renderMs ?? null }),
      ...(ending.status === 'done' && ending.verdict.reason && { error: storeSentence(ending.verdict.reason) }),
    })
    .where('id', 'in', ids)
    .execute();
  if (ending.status !== 'done') return;
  for (const { id, requestId } of jobs) {
    if (ending.verdict.isAdult) await updateRequest(db, requestId, { adult: 1 });
    await recordImage(db, { id, requestId, image: ending.image, pixelFlag: ending.verdict.flag });
  }
}

/** An entry may have been renamed or deleted while its job was with a server. */
function withStoredEntries(plan: RenderPlan): RawBuilder<string> {
  return sql`json_set(${JSON.stringify(plan)}, '$.entries', plan -> '$.entries')`;
}

async function makeDue(db: Database, jobs: readonly ActiveJob[]): Promise<string[]> {
  const rows = await db
    .updateTable('requests')
    .set({ delivery: 'due', delivery_due_at: Date.now() })
    .where('id', 'in', [...new Set(jobs.map(({ requestId }) => requestId))])
    .where('delivery', '=', 'open')
    .where(({ not, exists, selectFrom }) =>
      not(
        exists(
          selectFrom('jobs')
            .select('jobs.id')
            .whereRef('request_id', '=', 'requests.id')
            .where('finished_at', 'is', null),
        ),
      ),
    )
    .returning('id')
    .execute();
  return rows.map(({ id }) => id);
}
