import { type Actor, channelOf, guildOf, mayManage } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import type { Database } from '../../base/db/database.js';
import type { Gallery } from '../../rendering/gallery/gallery.js';
import type { Records, RequestRecord } from '../../rendering/queue/records.js';
import type { Errand, Errands } from './errands.js';

export interface TakedownOptions {
  db: Database;
  gallery: Gallery;
  records: Records;
  audit: AuditLog;
  errands: Errands;
}

/** Deleting on purpose, which unlike retention also reaches the bot's posts. */
export interface Takedowns {
  /** `gallery.remove`, then the posts. Deleting somebody else's image is audited. */
  removeImage(actor: Actor, imageId: string): Promise<void>;
  /** For a report: what is not this server's to delete only leaves this server's posts. */
  removeFromServer(actor: Actor, imageId: string, guildId: string | null): Promise<void>;
  /** `gallery.removeMany`, then the posts. */
  removeImages(actor: Actor, imageIds: string[]): Promise<string[]>;
  /** Lists an errand for each scheduled post, showcase post and report that shows the image. */
  withdraw(imageId: string): Promise<void>;
}

export function createTakedowns({ db, gallery, records, audit, errands }: TakedownOptions): Takedowns {
  async function withdraw(imageId: string, onlyGuildId?: string): Promise<void> {
    await db.transaction().execute(async (transaction) => {
      let posts = transaction.deleteFrom('gallery_posts').where('image_id', '=', imageId);
      if (onlyGuildId) posts = posts.where('guild_id', '=', onlyGuildId);
      for (const post of await posts.returning(['channel_id as channelId', 'message_id as messageId']).execute()) {
        await errands.add({ type: 'galleryPost', ...post, imageId }, transaction);
      }
      for (const { id } of await transaction
        .selectFrom('reports')
        .select('id')
        .where('image_id', '=', imageId)
        .execute()) {
        await errands.add({ type: 'report', reportId: id }, transaction);
      }
    });
  }

  async function takeDown(imageId: string): Promise<void> {
    await withdraw(imageId);
    const found = await records.job(imageId);
    const errand = found && resultErrand(found.request);
    if (errand) await errands.add(errand);
  }

  async function removeImage(actor: Actor, imageId: string): Promise<void> {
    const { request, job } = (await records.job(imageId)) ?? {};
    await gallery.remove(actor, imageId);
    // An image that retention took is no longer the gallery's to guard, but its posts still need the same right.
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
export function resultErrand({
  id,
  actor,
  messageId,
  dmChannelId,
  isPrivate,
  delivery,
}: RequestRecord): (Errand & { type: 'result' }) | undefined {
  const channelId = dmChannelId ?? (isPrivate ? null : channelOf(actor));
  if (!channelId || delivery === 'none') return undefined;
  return { type: 'result', requestId: id, channelId, messageId };
}
