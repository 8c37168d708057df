import { EventEmitter } from 'node:events';
import type { Actor } from '../../base/access/actor.js';
import type { Database } from '../../base/db/database.js';
import type { Gallery, GalleryImage } from './gallery.js';
import { indexImage } from './image-records.js';

/** Emits `added` with the image as it then stands. */
export class Favourites extends EventEmitter<{ added: [GalleryImage] }> {
  readonly #db: Database;
  readonly #gallery: Gallery;

  constructor({ db, gallery }: { db: Database; gallery: Gallery }) {
    super();
    this.#db = db;
    this.#gallery = gallery;
  }

  async toggle(actor: Actor, imageId: string): Promise<{ isFavourite: boolean; count: number }> {
    const image = await this.#gallery.get(actor, imageId);
    const outcome = await this.#db.transaction().execute(async (transaction) => {
      const { numDeletedRows } = await transaction
        .deleteFrom('favourites')
        .where('image_id', '=', imageId)
        .where('user_id', '=', actor.id)
        .executeTakeFirstOrThrow();
      const isFavourite = numDeletedRows === 0n;
      if (isFavourite) {
        const row = { image_id: imageId, user_id: actor.id, created_at: Date.now() };
        await transaction.insertInto('favourites').values(row).execute();
      }
      const { favourites } = await transaction
        .updateTable('images')
        .set((eb) => ({ favourites: eb('favourites', '+', isFavourite ? 1 : -1) }))
        .where('id', '=', imageId)
        .returning('favourites')
        .executeTakeFirstOrThrow();
      await indexImage(transaction, imageId);
      return { isFavourite, count: favourites };
    });
    if (outcome.isFavourite) this.emit('added', { ...image, favourites: outcome.count });
    return outcome;
  }
}
