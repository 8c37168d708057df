import { setImmediate } from 'node:timers/promises';
import { type Actor, channelOf, guildOf, mayManage, OPERATOR } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { assertModeratorOf } from '../../base/audit/moderators.js';
import type { Database } from '../../base/db/database.js';
import type { JournalOptions } from '../../base/outbox/journal.js';
import { Journal } from '../../base/outbox/journal.js';
import { unlistImagesOf } from '../../rendering/gallery/audiences.js';
import type { Gallery } from '../../rendering/gallery/gallery.js';
import { imageIdsOf, releaseImage } from '../../rendering/gallery/image-records.js';
import type { Records, RequestRecord } from '../../rendering/queue/records.js';
import type { PostUpdate, PostUpdates } from './post-updates.js';

const FEATURED_CHECKED = 50;

export interface TakedownOptions extends JournalOptions {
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
  /** The same for its entries in contests alone. */
  withdrawEntry(imageId: string): Promise<void>;
  /** Somebody deleted a message in Discord. If it was a picture's own post, that picture leaves public view. */
  notePostDeleted(messageId: string): Promise<void>;
  /** The images most lately shown in a post other than their own. */
  latelyFeatured(): Promise<string[]>;
  countImages(actor: Actor, guildId: string, memberId: string): Promise<number>;
  /** Removes all that a member made in a server. It goes on in the background, and after a restart. */
  purge(actor: Actor, guildId: string, memberId: string): Promise<void>;
  /** Makes a picture that the pixel check flagged an ordinary one, and posts it. */
  release(imageId: string): Promise<void>;
}

export function createTakedowns(options: TakedownOptions): Takedowns {
  const { db, gallery, records, audit, postUpdates } = options;
  const purges = new Journal<{ guildId: string; memberId: string }>(options, {
    name: "removal of a member's pictures",
    async finish({ guildId, memberId }, signal): Promise<void> {
      for (const id of await imageIdsOf(db, memberId, guildId)) {
        await setImmediate();
        signal.throwIfAborted();
        // Before as well, because an image that is gone is not found again after a kill.
        await takeDown(id);
        await gallery.remove(OPERATOR, id);
        await takeDown(id);
      }
    },
  });

  async function withdraw(imageId: string, only: { guildId?: string; kind?: 'contest' } = {}): Promise<void> {
    await db.transaction().execute(async (transaction) => {
      let posts = transaction.deleteFrom('gallery_posts').where('image_id', '=', imageId);
      if (only.guildId) posts = posts.where('guild_id', '=', only.guildId);
      if (only.kind) posts = posts.where('kind', '=', only.kind);
      for (const post of await posts.returning(['channel_id as channelId', 'message_id as messageId']).execute()) {
        await postUpdates.add(transaction, { type: 'galleryPost', ...post, imageId });
      }
      const reports = await transaction.selectFrom('reports').select('id').where('image_id', '=', imageId).execute();
      for (const { id } of reports) await postUpdates.add(transaction, { type: 'report', reportId: id });
    });
  }

  async function takeDown(imageId: string): Promise<void> {
    await withdraw(imageId);
    await redraw(imageId);
  }

  async function redraw(imageId: string): Promise<void> {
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
    withdrawEntry: (imageId) => withdraw(imageId, { kind: 'contest' }),

    async notePostDeleted(messageId): Promise<void> {
      for (const id of await unlistImagesOf(db, messageId)) await withdraw(id);
      const entries = db
        .selectFrom('gallery_posts')
        .select('image_id')
        .where('message_id', '=', messageId)
        .where('kind', '=', 'contest');
      await db.updateTable('contest_entries').set({ entered: 0 }).where('image_id', 'in', entries).execute();
    },

    async latelyFeatured(): Promise<string[]> {
      const posts = db.selectFrom('gallery_posts').select('image_id').orderBy('created_at', 'desc');
      return (await posts.limit(FEATURED_CHECKED).execute()).map(({ image_id }) => image_id);
    },

    async countImages(actor, guildId, memberId): Promise<number> {
      assertModeratorOf(actor, guildId);
      return (await imageIdsOf(db, memberId, guildId)).length;
    },

    async purge(actor, guildId, memberId): Promise<void> {
      assertModeratorOf(actor, guildId);
      await purges.add({ guildId, memberId });
      await audit.record(actor, 'member.purged', memberId, guildId);
      void purges.catchUp();
    },

    async release(imageId): Promise<void> {
      await releaseImage(db, imageId);
      await redraw(imageId);
    },
    async removeFromServer(actor, imageId, guildId): Promise<void> {
      const owner = (await records.job(imageId))?.request.actor;
      if (guildId === null || (owner && guildOf(owner) === guildId)) await removeImage(actor, imageId);
      else await withdraw(imageId, { guildId });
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
