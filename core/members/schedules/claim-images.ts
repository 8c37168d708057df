import type { Actor } from '../../base/access/actor.js';
import type { Database } from '../../base/db/database.js';
import { planOf } from '../../rendering/gallery/image-records.js';
import type { Planner } from '../../rendering/generation/planner.js';
import type { FeaturedImage } from './publisher.js';
import type { SlotRow } from './schedule.js';

/** These images, or the best of the slot's period that are not the bot's own. */
export type Wanted = { ids: string[] } | { best: number; botId: string };

/**
 * Picks the images that may be shown now and, in the same step, marks the slot as being posted with them.
 * So two schedules never take one image, and an attempt after a crash knows what to look for.
 */
export function claimImages(
  db: Database,
  slot: SlotRow,
  wanted: Wanted,
  { planner, actor }: { planner: Planner; actor: Actor },
): Promise<FeaturedImage[]> {
  const kind = slot.schedule_id ? 'schedule' : 'showcase';
  return db.transaction().execute(async (transaction) => {
    const banned = transaction.selectFrom('bans').select('user_id').where('guild_id', '=', slot.guild_id);
    let query = transaction
      .selectFrom('images')
      .select(['id', 'file', 'adult', 'owner_id as ownerId', 'favourites'])
      .where('guild_id', '=', slot.guild_id)
      .where('private', '=', 0)
      .where('owner_id', 'not in', transaction.selectFrom('gallery_opt_outs').select('user_id'))
      .where('owner_id', 'not in', banned)
      .where(({ not, exists, selectFrom }) =>
        not(
          exists(
            selectFrom('featured_images')
              .select('slot_id')
              .whereRef('image_id', '=', 'images.id')
              .where('kind', '=', kind)
              .where('slot_id', '!=', slot.id),
          ),
        ),
      );
    if (!planner.allowsAdult(actor)) query = query.where('adult', '=', 0);
    if ('ids' in wanted) query = query.where('id', 'in', wanted.ids);
    else {
      const given = transaction.selectFrom('favourites').where('favourites.created_at', '>', slot.since);
      query = query
        .where('id', 'in', given.select('image_id'))
        .where('owner_id', '!=', wanted.botId)
        .orderBy(
          ({ selectFrom }) =>
            selectFrom('favourites')
              .select(({ fn }) => fn.countAll().as('count'))
              .whereRef('image_id', '=', 'images.id')
              .where('favourites.created_at', '>', slot.since),
          'desc',
        );
    }
    const ranked = await query.orderBy('id').execute();
    const rows: typeof ranked = [];
    // The rules may have changed since an image was made. One that they refuse leaves its place to the next.
    for (const image of ranked) {
      if ('best' in wanted && rows.length === wanted.best) break;
      const plan = await planOf(transaction, image.id);
      if (plan && planner.stillPermits(actor, [plan])) rows.push(image);
    }
    if (rows.length === 0) return [];

    await transaction
      .replaceInto('featured_images')
      .values(rows.map(({ id }) => ({ image_id: id, kind, slot_id: slot.id })))
      .execute();
    const everSent = new Set([...JSON.parse(slot.image_ids), ...rows.map(({ id }) => id)]);
    await transaction
      .updateTable('schedule_slots')
      .set({
        state: 'posting',
        image_ids: JSON.stringify([...everSent]),
        first_sent_at: slot.first_sent_at ?? Date.now(),
      })
      .where('id', '=', slot.id)
      .execute();
    return rows.map(({ adult, ...image }) => ({ ...image, isAdult: adult === 1 }));
  });
}
