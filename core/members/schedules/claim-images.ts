import type { RawBuilder } from 'kysely';
import { sql } from 'kysely';
import type { Actor } from '../../base/access/actor.js';
import { guildOf } from '../../base/access/actor.js';
import { isInForce } from '../../base/audit/bans-in-force.js';
import { createSerial } from '../../base/common/serial.js';
import type { Database } from '../../base/db/database.js';
import type { Audiences } from '../../rendering/gallery/audiences.js';
import { planOf } from '../../rendering/gallery/image-records.js';
import { listedFor, visibleTo } from '../../rendering/gallery/visibility.js';
import type { Planner } from '../../rendering/generation/planner.js';
import type { ContestRow } from './contest.js';
import type { FeaturedImage } from './publisher.js';
import type { SlotRow } from './schedule.js';
import { kindOf, notePosting } from './slots.js';

const WINNERS = 3;
const oneAtATime = createSerial();

/** These images, the best of the slot's period that are not the bot's own, or a contest's winners. */
export type Wanted = { ids: string[] } | { best: number; botId: string } | { contest: ContestRow };

type Judges = { planner: Planner; audiences: Audiences; actor: Actor };

/** Favourites from others than the image's maker and the banned, between two times. For a query of `images`. */
export function votes(since = 0, until = Number.MAX_SAFE_INTEGER): RawBuilder<number> {
  return sql`(SELECT count(*) FROM favourites WHERE image_id = images.id AND user_id != images.owner_id
    AND favourites.created_at > ${since} AND favourites.created_at <= ${until}
    AND user_id NOT IN (SELECT user_id FROM bans WHERE bans.guild_id = images.guild_id AND ${isInForce()}))`;
}

/**
 * Picks the images that may be shown now, and marks the slot as being posted with them.
 * So two schedules never take one image, and an attempt after a crash knows what to look for.
 */
export function claimImages(db: Database, slot: SlotRow, wanted: Wanted, judges: Judges): Promise<FeaturedImage[]> {
  const kind = kindOf(slot);
  const most = 'ids' in wanted ? wanted.ids.length : 'best' in wanted ? wanted.best : WINNERS;
  // A lock and not a transaction, because judging asks Discord, and a transaction holds up everybody meanwhile.
  return oneAtATime(async () => {
    const images: FeaturedImage[] = [];
    // The rules may have changed since an image was made. One that they refuse leaves its place to the next.
    for (const image of await candidates(db, slot, wanted)) {
      if (images.length < most && (await mayFeature(db, image.id, judges))) images.push(image);
    }
    if (images.length === 0) return [];
    const everSent = new Set([...JSON.parse(slot.image_ids), ...images.map(({ id }) => id)]);
    await db.transaction().execute(async (transaction) => {
      await transaction
        .replaceInto('featured_images')
        .values(images.map(({ id }) => ({ image_id: id, kind, slot_id: slot.id })))
        .execute();
      await notePosting(transaction, slot, [...everSent]);
    });
    return images;
  });
}

/** Whether an image may be posted for everybody in the actor's channel. */
export async function mayFeature(db: Database, id: string, { planner, audiences, actor }: Judges): Promise<boolean> {
  const viewer = { actor, allowsAdult: planner.allowsAdult(actor), publicOnly: true };
  const banned = db.selectFrom('bans').select('user_id').where('guild_id', '=', guildOf(actor)).where(isInForce());
  const shown = db.selectFrom('images').select('id').where(visibleTo(viewer)).where(listedFor(viewer));
  const isShown = await shown.where('owner_id', 'not in', banned).where('id', '=', id).executeTakeFirst();
  const plan = isShown && (await planOf(db, id));
  return plan !== undefined && planner.stillPermits(actor, [plan]) && audiences.includesChannel(actor, id);
}

/** The best first. */
async function candidates(db: Database, slot: SlotRow, wanted: Wanted): Promise<FeaturedImage[]> {
  const counted = 'contest' in wanted ? votes(wanted.contest.opened_at, wanted.contest.closes_at) : votes();
  let query = db
    .selectFrom('images')
    .select(['id', 'file', 'adult', 'owner_id as ownerId', counted.as('favourites')])
    .where('guild_id', '=', slot.guild_id);
  if ('contest' in wanted) {
    const entries = db.selectFrom('contest_entries').select('image_id').where('contest_id', '=', wanted.contest.id);
    query = query
      .where('id', 'in', entries.where('entered', '=', 1))
      .where(counted, '>', 0)
      .orderBy(counted, 'desc');
  } else {
    const featured = db.selectFrom('featured_images').select('image_id').where('kind', '=', kindOf(slot));
    query = query.where('id', 'not in', featured.where('slot_id', '!=', slot.id));
  }
  if ('ids' in wanted) query = query.where('id', 'in', wanted.ids);
  if ('best' in wanted) {
    query = query
      .where('id', 'in', db.selectFrom('favourites').select('image_id').where('created_at', '>', slot.since))
      .where('owner_id', '!=', wanted.botId)
      .where(votes(slot.since), '>', 0)
      .orderBy(votes(slot.since), 'desc');
  }
  return (await query.orderBy('id').execute()).map(({ adult, ...image }) => ({ ...image, isAdult: adult === 1 }));
}
