import type { Database } from '../db/database.js';
import type { RenderPlan } from '../prompt/plan.js';
import type { StoredImage } from './image-store.js';
import { termsOf } from './terms.js';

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
  await db
    .insertInto('images')
    .values({ id, request_id: requestId, created_at: Date.now(), ...audience, ...image })
    .execute();
  await db
    .insertInto('image_terms')
    .values(termsOf(plan).map((term) => ({ term, image_id: id })))
    .execute();
}
