import { sql } from 'kysely';
import type { Database } from '../../base/db/database.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import type { StoredImage } from './image-store.js';
import { indexImage } from './search-index.js';

export interface NewImage {
  id: string;
  requestId: string;
  image: StoredImage;
  plan: RenderPlan;
}

/** Enters a stored file into the gallery. `db` is the transaction that ends the image's job. */
export async function recordImage(db: Database, { id, requestId, image, plan }: NewImage): Promise<void> {
  const audience = await db
    .selectFrom('requests')
    .select(['owner_id', 'guild_id', 'channel_id', 'private', 'adult'])
    .where('id', '=', requestId)
    .executeTakeFirstOrThrow();
  const position = sql<number>`(SELECT coalesce(max(position), 0) + 1 FROM images)`;
  await db
    .insertInto('images')
    .values({ id, request_id: requestId, created_at: Date.now(), position, ...audience, ...image })
    .execute();
  await indexImage(db, id, plan);
}
