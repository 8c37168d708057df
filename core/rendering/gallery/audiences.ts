import { sql } from 'kysely';
import { type Actor, guildOf } from '../../base/access/actor.js';
import type { Database } from '../../base/db/database.js';
import type { Flag } from '../../base/db/flag.js';
import type { Tables } from '../../base/db/tables.js';

/** What only Discord knows. Each method rejects while it cannot be asked. */
export interface Sight {
  memberSees(member: Actor, channelId: string): Promise<boolean>;
  /** Whether everybody who can see the actor's channel can see this one too. */
  channelSees(actor: Actor, channelId: string): Promise<boolean>;
  isPosted(channelId: string, messageId: string): Promise<boolean>;
}

/** Keeps a picture to those who could see it where it was posted, for as long as it is posted there. */
export class Audiences {
  readonly #db: Database;
  #sight: Sight | undefined;

  constructor(db: Database) {
    this.#db = db;
  }

  /** Until the bot calls this, there is nobody in Discord to show a picture to. */
  attach(sight: Sight): void {
    this.#sight = sight;
  }

  /** For what only the actor will see. While Discord cannot be asked, that is their own pictures alone. */
  async includesMember(actor: Actor, imageId: string): Promise<boolean> {
    const sight = this.#sight;
    if (!sight || guildOf(actor) === null) return true;
    const image = await this.#find(imageId);
    if (!image?.channel_id || image.owner_id === actor.id) return image !== undefined;
    const isSeen = await sight.memberSees(actor, image.channel_id).catch(() => false);
    return isSeen && this.isStillPosted(imageId).catch(() => false);
  }

  /** For a post in the actor's channel. */
  async includesChannel(actor: Actor, imageId: string): Promise<boolean> {
    const channelId = (await this.#find(imageId))?.channel_id;
    if (!channelId || !this.#sight) return false;
    return (await this.#sight.channelSees(actor, channelId)) && this.isStillPosted(imageId);
  }

  async isStillPosted(imageId: string): Promise<boolean> {
    const image = await this.#find(imageId);
    if (!image || image.unlisted) return false;
    const { delivery, channel_id, message_id, dm_channel_id } = image;
    // No member asked for a schedule's own picture, so the scheduled post is the only one that it has.
    const scheduled = this.#db.selectFrom('gallery_posts').selectAll().where('image_id', '=', imageId);
    const post =
      delivery === 'none'
        ? await scheduled.where('kind', '=', 'schedule').executeTakeFirst()
        : { channel_id, message_id: delivery === 'delivered' && !dm_channel_id ? message_id : null };
    if (!post?.channel_id || !post.message_id) return true;
    return (await this.#sight?.isPosted(post.channel_id, post.message_id)) ?? true;
  }

  #find(imageId: string): Promise<Origin | undefined> {
    return this.#db
      .selectFrom('images')
      .innerJoin('requests', 'requests.id', 'request_id')
      .select(['images.owner_id', 'images.channel_id', 'unlisted', 'delivery', 'message_id', 'dm_channel_id'])
      .where('images.id', '=', imageId)
      .executeTakeFirst();
  }
}

type Origin = Pick<Tables['requests'], 'owner_id' | 'channel_id' | 'delivery' | 'message_id' | 'dm_channel_id'> & {
  unlisted: Flag;
};

/** Takes the pictures whose own post this was out of public view. Returns their ids. */
export async function unlistImagesOf(db: Database, messageId: string): Promise<string[]> {
  const requests = db.selectFrom('requests').select('id');
  const asked = requests.where('message_id', '=', messageId).where('delivery', '=', 'delivered');
  const shown = db.selectFrom('gallery_posts').select('image_id').where('message_id', '=', messageId);
  const unlist = db.updateTable('images').set({ unlisted: 1 }).where('unlisted', '=', 0).returning('id');
  const ofMember = await unlist.where('request_id', 'in', asked).execute();
  const ofSchedule = await unlist
    .where('id', 'in', shown.where('kind', '=', 'schedule'))
    .where(sql`(SELECT delivery FROM requests WHERE requests.id = request_id)`, '=', 'none')
    .execute();
  return [...ofMember, ...ofSchedule].map(({ id }) => id);
}
