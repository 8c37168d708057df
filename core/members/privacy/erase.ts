import { setImmediate as breathe, setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { OPERATOR } from '../../base/access/actor.js';
import type { Database } from '../../base/db/database.js';
import type { CharacterStore } from '../../library/own/character-store.js';
import type { Guilds } from '../../planning/guilds/guilds.js';
import type { Gallery } from '../../rendering/gallery/gallery.js';
import { uncountFavouritesOf } from '../../rendering/gallery/image-records.js';
import { removeRequest } from '../../rendering/queue/job-store.js';
import type { Records, RequestFilter } from '../../rendering/queue/records.js';
import type { RenderQueue } from '../../rendering/queue/render-queue.js';
import type { Moderation } from '../moderation/moderation.js';
import { resultUpdate } from '../moderation/takedowns.js';
import { holds, tablesOf } from './schema.js';

const DELIVERY_WAIT_MS = 5000;
/** Deleting these would be a way round a rule, or would undo the member's own choice. */
const KEPT_TABLES = ['bans', 'reports', 'gallery_opt_outs'];
/** Emptied one request at a time, so that a request made during the erasure keeps its rows while it is queued. */
const REQUEST_TABLES = ['requests', 'images'];

export interface EraseOptions {
  db: Database;
  queue: RenderQueue;
  records: Records;
  gallery: Gallery;
  guilds: Guilds;
  moderation: Moderation;
  characters: CharacterStore;
}

/** When it has been cut short, running it again finishes it. */
export async function eraseMember(options: EraseOptions, id: string, signal: AbortSignal): Promise<void> {
  const { db } = options;
  // First, or an endless run would replace the job that is cancelled.
  await db.deleteFrom('studio_runs').where('owner_id', '=', id).execute();
  await eraseRequests(options, { ownerId: id }, signal);
  const tables = await tablesOf(db);
  await db.transaction().execute(async (transaction) => {
    await uncountFavouritesOf(transaction, id);
    for (const { table, columns } of tables) {
      const column = columns.find((name) => name === 'owner_id' || name === 'user_id');
      if (!column || [...KEPT_TABLES, ...REQUEST_TABLES].includes(table)) continue;
      await sql`DELETE FROM ${sql.table(table)} WHERE ${holds(column, id)}`.execute(transaction);
    }
    await transaction.deleteFrom('tasks').where(holds('actor', id)).where('finished_at', 'is not', null).execute();
    await transaction.updateTable('audit_log').set({ actor_name: null }).where('actor_id', '=', id).execute();
    await transaction
      .updateTable('audit_log')
      .set({ detail: '' })
      .where('actor_id', '=', id)
      .where('action', 'like', 'refused.%')
      .execute();
  });
  await options.characters.reload(id);
}

export async function eraseGuild(options: EraseOptions, id: string): Promise<void> {
  const { db, guilds } = options;
  const isThere = sql<boolean>`json_extract(actor, '$.place.guildId') = ${id}`;
  await db.deleteFrom('studio_runs').where(isThere).execute();
  await db.deleteFrom('tasks').where(isThere).where('finished_at', 'is not', null).execute();
  await eraseRequests(options, { guildId: id });
  await guilds.forget(id);
  const tables = (await tablesOf(db)).filter(({ columns }) => columns.includes('guild_id'));
  await db.transaction().execute(async (transaction) => {
    await sql`PRAGMA defer_foreign_keys = ON`.execute(transaction);
    for (const { table } of tables)
      await sql`DELETE FROM ${sql.table(table)} WHERE guild_id = ${id}`.execute(transaction);
  });
  await options.characters.reload();
}

async function eraseRequests(options: EraseOptions, whose: RequestFilter, signal?: AbortSignal): Promise<void> {
  const { db, queue, records, gallery, moderation } = options;
  // In a server that the bot has left, no post can be reached.
  const reachesPosts = whose.ownerId !== undefined;
  const ids = new Set((await records.origins(whose)).map(({ id }) => id));
  await queue.cancel(({ requestId }) => ids.has(requestId));
  // A delivery that is under way would put back a message that was taken down before it.
  for (const end = Date.now() + DELIVERY_WAIT_MS; reachesPosts && Date.now() < end; await sleep(50)) {
    if ((await records.origins({ ...whose, isDue: true })).length === 0) break;
  }

  for (const id of ids) {
    signal?.throwIfAborted();
    const request = await records.request(id);
    if (!request) continue;
    for (const job of request.jobs) {
      await gallery.remove(OPERATOR, job.id);
      if (reachesPosts) await moderation.withdraw(job.id);
    }
    const update = reachesPosts && resultUpdate(request);
    await db.transaction().execute(async (transaction) => {
      await removeRequest(transaction, id);
      if (update) await moderation.postUpdates.add(transaction, update);
    });
    await breathe();
  }
}
