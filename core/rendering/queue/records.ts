import { type Selectable, sql } from 'kysely';
import type { Actor } from '../../base/access/actor.js';
import type { Database } from '../../base/db/database.js';
import type { PixelFlag } from '../../base/db/gallery-tables.js';
import type { DeliveryState, JobStatus } from '../../base/db/job-tables.js';
import type { Tables } from '../../base/db/tables.js';
import { readSentence, type Sentence } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import { readPlan } from '../../planning/prompt/read-plan.js';
import type { Selection } from '../../planning/prompt/selection.js';
import type { StoredImage } from '../gallery/image-store.js';

export interface JobRecord {
  id: string;
  status: JobStatus;
  plan: RenderPlan;
  error: Sentence | null;
  /** Null for one that the pixel check holds back, so that nothing can show or use it by mistake. */
  image: StoredImage | null;
  pixelFlag?: PixelFlag;
}

/** What one person asked for in one go: a job for each image, delivered together. */
export interface RequestRecord {
  id: string;
  createdAt: number;
  actor: Actor;
  selection: Selection;
  /** The library entries that were used, as they then stood, so that a result outlives them. */
  entries: Entry[];
  /** The request whose image this one was made from. */
  parentId: string | null;
  label: string;
  isPrivate: boolean;
  isAdult: boolean;
  /** Whatever the surface that took the request needs to answer it. */
  destination: unknown;
  messageId: string | null;
  /** Set once delivery has turned to the member's direct messages. When delivered, the message is in there. */
  dmChannelId: string | null;
  /** The result was sent to its channel and no answer came, so it may be showing there. */
  isMaybeShown?: boolean;
  delivery: DeliveryState;
  jobs: JobRecord[];
}

export type DueDelivery = { id: string; attempts: number; dueAt: number | null };

/** A request must meet all that are given. */
export interface RequestFilter {
  ownerId?: string;
  guildId?: string;
  since?: number;
  /** Its result is ready, and has yet to be posted. */
  isDue?: true;
}

/** Reads requests and their jobs, ended or not. `JobStore` writes them. */
export class Records {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  async request(id: string): Promise<RequestRecord | undefined> {
    const row = await this.#db.selectFrom('requests').selectAll().where('id', '=', id).executeTakeFirst();
    return row && toRequest(row, await jobsOf(this.#db, id));
  }

  async job(id: string): Promise<{ job: JobRecord; request: RequestRecord } | undefined> {
    const row = await this.#db.selectFrom('jobs').select('request_id').where('id', '=', id).executeTakeFirst();
    const request = row && (await this.request(row.request_id));
    const job = request?.jobs.find((candidate) => candidate.id === id);
    return request && job && { job, request };
  }

  async actorOf(requestId: string): Promise<Actor> {
    const row = await this.#db
      .selectFrom('requests')
      .select('actor')
      .where('id', '=', requestId)
      .executeTakeFirstOrThrow();
    return JSON.parse(row.actor);
  }

  /** The requests that match, each with its server. */
  origins({ ownerId, guildId, since, isDue }: RequestFilter): Promise<{ id: string; guildId: string | null }[]> {
    let query = this.#db.selectFrom('requests').select(['id', 'guild_id as guildId']);
    if (ownerId !== undefined) query = query.where('owner_id', '=', ownerId);
    if (guildId !== undefined) query = query.where('guild_id', '=', guildId);
    if (since !== undefined) query = query.where('created_at', '>', since);
    if (isDue) query = query.where('delivery_due_at', 'is not', null);
    return query.execute();
  }

  /** Newest first. */
  async recentPlans(ownerId: string, limit: number): Promise<RenderPlan[]> {
    const rows = await this.#db
      .selectFrom('requests')
      .innerJoin('jobs', 'jobs.request_id', 'requests.id')
      .select('jobs.plan')
      .where('owner_id', '=', ownerId)
      .orderBy('requests.created_at', 'desc')
      .limit(limit)
      .execute();
    return rows.map(({ plan }) => readPlan(plan));
  }

  async unfinishedJobIds(): Promise<string[]> {
    const rows = await this.#db.selectFrom('jobs').select('id').where('finished_at', 'is', null).execute();
    return rows.map(({ id }) => id);
  }

  /** The id of an unfinished job whose plan holds the text, in any case. */
  async unfinishedJobWith(text: string): Promise<string | undefined> {
    const unfinished = this.#db.selectFrom('jobs').select('id').where('finished_at', 'is', null);
    return (await unfinished.where(sql<number>`instr(lower(plan), lower(${text}))`, '>', 0).executeTakeFirst())?.id;
  }

  /** The one that has waited longest comes first. */
  dueDeliveries(now: number, { id, limit = 1 }: { id?: string; limit?: number }): Promise<DueDelivery[]> {
    let query = this.#db
      .selectFrom('requests')
      .select(['id', 'delivery_attempts as attempts', 'delivery_due_at as dueAt']);
    if (id) query = query.where('id', '=', id);
    return query.where('delivery_due_at', '<=', now).orderBy('delivery_due_at').limit(limit).execute();
  }
}

async function jobsOf(db: Database, requestId: string): Promise<JobRecord[]> {
  const rows = await db
    .selectFrom('jobs')
    .leftJoin('images', 'images.id', 'jobs.id')
    .select(['jobs.id', 'status', 'jobs.plan', 'error', 'file', 'width', 'height', 'bytes', 'pixel_flag'])
    .where('jobs.request_id', '=', requestId)
    .orderBy('jobs.id')
    .execute();
  return rows.map(({ id, status, plan, error, pixel_flag, ...image }) => ({
    id,
    status,
    plan: readPlan(plan),
    error: readSentence(error),
    image: image.file === null || (pixel_flag && pixel_flag !== 'doubtful') ? null : (image as StoredImage),
    ...(pixel_flag && { pixelFlag: pixel_flag }),
  }));
}

function toRequest(row: Selectable<Tables['requests']>, jobs: JobRecord[]): RequestRecord {
  return {
    id: row.id,
    createdAt: row.created_at,
    actor: JSON.parse(row.actor),
    selection: JSON.parse(row.selection),
    entries: JSON.parse(row.entries),
    parentId: row.parent_id,
    label: row.label,
    isPrivate: row.private === 1,
    isAdult: row.adult === 1,
    destination: row.destination && JSON.parse(row.destination),
    messageId: row.message_id,
    dmChannelId: row.dm_channel_id,
    isMaybeShown: row.maybe_shown === 1,
    delivery: row.delivery,
    jobs,
  };
}
