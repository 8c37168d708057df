import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import type { Page } from '../../base/common/page.js';
import type { Database } from '../../base/db/database.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { GalleryFilters, GalleryQuery } from './search.js';

const KEPT_PER_MEMBER = 20;

/** Searches that are paged both ways by number. They are stored, because their filters do not fit in a button's id. */
export interface SavedSearches<Item> {
  save(actor: Actor, filters: GalleryFilters): Promise<string>;
  /** Pages count from 0. One that has been emptied since gives way to the one before it. */
  turn(
    actor: Actor,
    id: string,
    page: number,
    limit: number,
  ): Promise<{ items: Item[]; page: number; hasMore: boolean }>;
}

export function createSavedSearches<Item>(
  db: Database,
  search: (actor: Actor, query: GalleryQuery) => Promise<Page<Item>>,
): SavedSearches<Item> {
  return {
    async save(actor, filters): Promise<string> {
      const id = newId();
      const own = db.selectFrom('gallery_searches').select('id').where('owner_id', '=', actor.id);
      await db
        .deleteFrom('gallery_searches')
        .where('owner_id', '=', actor.id)
        .where('id', 'not in', own.orderBy('used_at', 'desc').limit(KEPT_PER_MEMBER - 1))
        .execute();
      await db
        .insertInto('gallery_searches')
        .values({ id, owner_id: actor.id, filters: JSON.stringify(filters), cursors: '[]', used_at: Date.now() })
        .execute();
      return id;
    },

    async turn(actor, id, wanted, limit): ReturnType<SavedSearches<Item>['turn']> {
      const saved = await db
        .selectFrom('gallery_searches')
        .selectAll()
        .where('id', '=', id)
        .where('owner_id', '=', actor.id)
        .executeTakeFirst();
      if (!saved) throw new UserError('not_found', phrase('gallery.expired'));
      // Where each page after the first begins.
      const cursors = (JSON.parse(saved.cursors) as string[]).slice(0, wanted);
      const read = (): Promise<Page<Item>> =>
        search(actor, { ...JSON.parse(saved.filters), cursor: cursors.at(-1), limit });
      let found = await read();
      while (found.items.length === 0 && found.next === null && cursors.pop()) found = await read();
      await db
        .updateTable('gallery_searches')
        .set({ cursors: JSON.stringify(cursors.concat(found.next ?? [])), used_at: Date.now() })
        .where('id', '=', id)
        .execute();
      return { items: found.items, page: cursors.length, hasMore: found.next !== null };
    },
  };
}
