import { newId } from '../../base/common/ids.js';
import type { Database } from '../../base/db/database.js';
import { fact } from '../../base/db/facts.js';
import type { Guilds } from '../../planning/guilds/guilds.js';
import { votes } from './claim-images.js';

/**
 * Opens a slot for each image that a favourite has taken to its server's number since the last call.
 * It reads the table and not an event, so a crash just after a favourite loses nothing.
 */
export function openShowcaseSlots(db: Database, guilds: Guilds): Promise<void> {
  return db.transaction().execute(async (transaction) => {
    const now = Date.now();
    const readUntil = fact<number>(transaction, 'showcase-read-until');
    const since = (await readUntil.read()) ?? 0;
    const favourited = await transaction
      .selectFrom('images')
      .select(['id', 'guild_id', votes().as('favourites')])
      .where('id', 'in', transaction.selectFrom('favourites').select('image_id').where('created_at', '>=', since))
      .where('private', '=', 0)
      .where('pixel_flag', 'is', null)
      .execute();
    for (const { id: image_id, guild_id, favourites } of favourited) {
      const { showcase_channel_id: channel_id, showcase_favourites } = guilds.settingsOf(guild_id);
      if (!guild_id || !channel_id || favourites < showcase_favourites) continue;
      const id = newId();
      const claimed = await transaction
        .insertInto('featured_images')
        .values({ image_id, kind: 'showcase', slot_id: id })
        .onConflict((conflict) => conflict.doNothing())
        .returning('slot_id')
        .executeTakeFirst();
      if (!claimed) continue;
      const timing = { slot_at: now, since, due_at: now, manual: 0 } as const;
      await transaction
        .insertInto('schedule_slots')
        .values({ id, guild_id, channel_id, state: 'waiting', image_ids: JSON.stringify([image_id]), ...timing })
        .execute();
    }
    await readUntil.write(now);
  });
}
