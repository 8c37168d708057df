import { type Actor, channelOf, guildOf, mayManage } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import type { Database } from '../../base/db/database.js';
import type { Gallery } from '../../rendering/gallery/gallery.js';
import type { Records, RequestRecord } from '../../rendering/queue/records.js';
import type { PostUpdate, PostUpdates } from './post-updates.js';

export interface TakedownOptions {
  db: Database;
  gallery: Gallery;
  records: Records;
  audit: AuditLog;
  postUpdates: PostUpdates;
}

/** Deleting on purpose, which unlike retention also reaches the bot's posts. */
export interface Takedowns {
  /** `gallery.remove`, then the posts. Deleting somebody else's image is audited. */
  removeImage(actor: Actor, imageId: string): Promise<void>;
  /** For a report: what is not this server's to delete only leaves this server's posts. */
  removeFromServer(actor: Actor, imageId: string, guildId: string | null): Promise<void>;
  /** `gallery.removeMany`, then the posts. */
  removeImages(actor: Actor, imageIds: string[]): Promise<string[]>;
  /** Lists an update for each scheduled post, showcase post and report that shows the image. */
  withdraw(imageId: string): Promise<void>;
}

export function createTakedowns({ db, gallery, records, audit, postUpdates }: TakedownOptions): Takedowns {
  async function withdraw(imageId: string, onlyGuildId?: string): Promise<void> {
    await db.transaction().execute(async (transaction) => {
      let posts = transaction.deleteFrom('gallery_posts').where('image_id', '=', imageId);
      if (onlyGuildId) posts = posts.where('guild_id', '=', onlyGuildId);
      for (const post of await posts.returning(['channel_id as channelId', 'message_id as messageId']).execute()) {
        await postUpdates.add(transaction, { type: 'galleryPost', ...post, imageId });
      }
      const reports = await transaction.selectFrom('reports').select('id').where('image_id', '=', imageId).execute();
      for (const { id } of reports) await postUpdates.add(transaction, { type: 'report', reportId: id });
    });
  }

  async function takeDown(imageId: string): Promise<void> {
    await withdraw(imageId);
    const found = await records.job(imageId);
    const update = found && resultUpdate(found.request);
    if (update) await postUpdates.add(db, update);
  }

  async function removeImage(actor: Actor, imageId: string): Promise<void> {
    const { request, job } = (await records.job(imageId)) ?? {};
    await gallery.remove(actor, imageId);
    // The gallery checks no rights for an image that retention has removed, but its posts may still be up.
    if (!(request ? mayManage(actor, request.actor) : actor.isOperator)) return;
    await takeDown(imageId);
    if (request && job?.image && request.actor.id !== actor.id) {
      await audit.record(actor, 'gallery.deleted', `Image ${imageId} of ${request.actor.id}`, guildOf(request.actor));
    }
  }

  return {
    removeImage,
    async removeImages(actor, imageIds): Promise<string[]> {
      const removed = await gallery.removeMany(actor, imageIds);
      for (const id of removed) await takeDown(id);
      return removed;
    },
    withdraw: (imageId) => withdraw(imageId),
    async removeFromServer(actor, imageId, guildId): Promise<void> {
      const owner = (await records.job(imageId))?.request.actor;
      if (guildId === null || (owner && guildOf(owner) === guildId)) await removeImage(actor, imageId);
      else await withdraw(imageId, guildId);
    },
  };
}

/** Undefined for a request that has no message that the bot can reach. */
export function resultUpdate(request: RequestRecord): (PostUpdate & { type: 'result' }) | undefined {
  const { id, actor, messageId, dmChannelId, isPrivate, delivery } = request;
  const channelId = dmChannelId ?? (isPrivate ? null : channelOf(actor));
  if (!channelId || delivery === 'none') return undefined;
  return { type: 'result', requestId: id, channelId, messageId };
}
