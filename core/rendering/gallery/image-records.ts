import { type Selectable, sql } from 'kysely';
import type { Database } from '../../base/db/database.js';
import type { PixelFlag } from '../../base/db/gallery-tables.js';
import type { Tables } from '../../base/db/tables.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import { readPlan } from '../../planning/prompt/read-plan.js';
import type { StoredImage } from './image-store.js';
import { TOKENS, wordsOf } from './search-index.js';
import { termsOf } from './terms.js';

export interface NewImage {
  id: string;
  requestId: string;
  image: StoredImage;
  pixelFlag?: PixelFlag | undefined;
}

/** Enters a stored file into the gallery. `db` is the transaction that ends the image's job. */
export async function recordImage(db: Database, { id, requestId, image, pixelFlag }: NewImage): Promise<void> {
  const audience = await db
    .selectFrom('requests')
    .select(['owner_id', 'guild_id', 'channel_id', 'private', 'adult'])
    .where('id', '=', requestId)
    .executeTakeFirstOrThrow();
  const position = sql<number>`(SELECT coalesce(max(position), 0) + 1 FROM images)`;
  await db
    .insertInto('images')
    .values({
      id,
      request_id: requestId,
      created_at: Date.now(),
      position,
      pixel_flag: pixelFlag ?? null,
      ...audience,
      ...image,
    })
    .execute();
  await indexImage(db, id);
}

export async function hasImage(db: Database, id: string): Promise<boolean> {
  return (await db.selectFrom('images').select('id').where('id', '=', id).executeTakeFirst()) !== undefined;
}

/** An image has its job's id. */
export async function planOf(db: Database, id: string): Promise<RenderPlan | undefined> {
  const job = await db.selectFrom('jobs').select('plan').where('id', '=', id).executeTakeFirst();
  return job && readPlan(job.plan);
}

/** Makes a false alarm an ordinary image. */
export async function releaseImage(db: Database, id: string): Promise<void> {
  const releasable = db.updateTable('images').set({ pixel_flag: null }).where('pixel_flag', '!=', 'barred');
  const released = await releasable.where('id', '=', id).returning('id').executeTakeFirst();
  if (released) await db.updateTable('jobs').set({ error: null }).where('id', '=', id).execute();
}

/** The flagged images since a time that `reporterId` has not reported yet. */
export function unreportedFlags(
  db: Database,
  since: number,
  reporterId: string,
): Promise<Selectable<Tables['images']>[]> {
  const reported = db.selectFrom('reports').select('image_id').where('reporter_id', '=', reporterId);
  const flagged = db.selectFrom('images').selectAll().where('pixel_flag', 'is not', null);
  return flagged.where('created_at', '>', since).where('id', 'not in', reported).execute();
}

export async function imageIdsOf(db: Database, ownerId: string, guildId: string): Promise<string[]> {
  const own = db.selectFrom('images').select('id').where('owner_id', '=', ownerId).where('guild_id', '=', guildId);
  return (await own.execute()).map(({ id }) => id);
}

/** Before a member's favourites are deleted. */
export async function uncountFavouritesOf(db: Database, userId: string): Promise<void> {
  await db
    .updateTable('images')
    .set((eb) => ({ favourites: eb('favourites', '-', 1) }))
    .where('id', 'in', db.selectFrom('favourites').select('image_id').where('user_id', '=', userId))
    .execute();
}

export async function countImagesOf(db: Database, ownerId: string): Promise<number> {
  const counted = db.selectFrom('images').select(({ fn }) => fn.countAll<number>().as('count'));
  return (await counted.where('owner_id', '=', ownerId).executeTakeFirstOrThrow()).count;
}

export async function imagesWithTerm(db: Database, term: string): Promise<string[]> {
  const found = sql<number>`(SELECT rowid FROM image_search WHERE image_search MATCH ${TOKENS.term(term)})`;
  return (await db.selectFrom('images').select('id').where('position', 'in', found).execute()).map(({ id }) => id);
}

/** Changes a job's stored plan, and with it what its image is found by. */
export async function revisePlan(db: Database, id: string, revise: (plan: RenderPlan) => RenderPlan): Promise<void> {
  const before = await planOf(db, id);
  const plan = before && JSON.stringify(revise(before));
  if (!plan || plan === JSON.stringify(before)) return;
  await db.updateTable('jobs').set({ plan }).where('id', '=', id).execute();
  if (await hasImage(db, id)) await indexImage(db, id);
}

/** Writes the image's words into the search index, again whenever its favourites or its plan have changed. */
export async function indexImage(db: Database, id: string): Promise<void> {
  const image = await db
    .selectFrom('images')
    .innerJoin('jobs', 'jobs.id', 'images.id')
    .selectAll('images')
    .select('plan')
    .where('images.id', '=', id)
    .executeTakeFirstOrThrow();
  const plan = readPlan(image.plan);
  const fans = await db.selectFrom('favourites').select('user_id').where('image_id', '=', id).execute();
  const tokens = [
    TOKENS.guild(image.guild_id),
    TOKENS.owner(image.owner_id),
    image.guild_id && TOKENS.audience(image.guild_id, image.private ? image.owner_id : null, image.adult),
    image.adult && TOKENS.adult,
    fans.length > 0 && TOKENS.favourited,
    ...fans.map(({ user_id }) => TOKENS.fan(user_id)),
    ...termsOf(plan).map(TOKENS.term),
    ...wordsOf(plan.positive),
  ];
  await db.deleteFrom('image_search').where('rowid', '=', image.position).execute();
  await db
    .insertInto('image_search')
    .values({ rowid: image.position, tokens: tokens.filter(Boolean).join(' ') })
    .execute();
}
