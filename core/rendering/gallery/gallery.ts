import type { Expression, SqlBool } from 'kysely';
import { type Actor, guildOf } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { UserError } from '../../base/common/errors.js';
import type { Page } from '../../base/common/page.js';
import type { Database } from '../../base/db/database.js';
import type { PixelFlag } from '../../base/db/gallery-tables.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import { readPlan } from '../../planning/prompt/read-plan.js';
import type { Audiences } from './audiences.js';
import { planOf } from './image-records.js';
import type { ImageStore } from './image-store.js';
import { imageLabel } from './label.js';
import { mediaTypeOf } from './media-types.js';
import { createSavedSearches, type SavedSearches } from './saved-searches.js';
import { findImages, type GalleryQuery } from './search.js';
import { thumbnailOf } from './thumbnail.js';
import { listedFor, type Viewer, visibleTo } from './visibility.js';

export type { GalleryQuery };

export interface GalleryImage {
  id: string;
  requestId: string;
  createdAt: number;
  label: string;
  ownerId: string;
  guildId: string | null;
  channelId: string | null;
  isPrivate: boolean;
  isAdult: boolean;
  pixelFlag: PixelFlag | null;
  file: string;
  width: number;
  height: number;
  bytes: number;
  favourites: number;
}

/** The stored images, each shown only to those who may see it. */
export interface Gallery {
  /** Newest first. In Discord, members who opted out are found only by themselves, and today's content rules apply. */
  search(actor: Actor, query: GalleryQuery): Promise<Page<GalleryImage>>;
  searches: SavedSearches<GalleryImage>;
  /** For acting on a posted image, so it does not matter whether its owner opted out of galleries. */
  get(actor: Actor, id: string): Promise<GalleryImage>;
  /** An image that a search would find now, with its plan. */
  open(actor: Actor, id: string): Promise<GalleryImage & { plan: RenderPlan }>;
  /** The file, or with `side` a thumbnail no larger than that each way. */
  read(actor: Actor, id: string, side?: number): Promise<{ bytes: Buffer; mediaType: string }>;
  /** For its owner or a moderator, wherever the image may be seen or not. */
  remove(actor: Actor, id: string): Promise<void>;
  /** Removes none unless the actor may remove all. Returns the ids that existed, and notes them in the audit log. */
  removeMany(actor: Actor, ids: string[]): Promise<string[]>;
}

export interface GalleryOptions {
  db: Database;
  images: ImageStore;
  audit: AuditLog;
  audiences: Audiences;
  allowsAdult(actor: Actor): boolean;
  stillPermits(actor: Actor, plans: readonly RenderPlan[]): boolean;
}

export function createGallery(options: GalleryOptions): Gallery {
  const { db, images, audit, audiences, allowsAdult, stillPermits } = options;
  const viewerOf = (actor: Actor): Viewer => ({
    actor,
    allowsAdult: allowsAdult(actor),
    // The operator must be able to find what the rules now refuse, to delete it.
    permits: actor.place.surface === 'admin' ? undefined : (plan) => stillPermits(actor, [plan]),
    sees: (id) => audiences.includesMember(actor, id),
  });

  async function search(actor: Actor, query: GalleryQuery): Promise<Page<GalleryImage>> {
    const { items, next } = await findImages(db, { ...viewerOf(actor), publicOnly: query.publicOnly }, query);
    return { items: await load(db, items), next };
  }

  async function one(id: string, ...rules: Expression<SqlBool>[]): Promise<GalleryImage> {
    const [image] = await load(db, [id], rules);
    if (!image) throw new UserError('not_found', phrase('result.gone'));
    return image;
  }

  async function open(actor: Actor, id: string): ReturnType<Gallery['open']> {
    const viewer = viewerOf(actor);
    const plan = await planOf(db, id);
    if (!plan || viewer.permits?.(plan) === false || !(await viewer.sees?.(id)))
      throw new UserError('not_found', phrase('result.gone'));
    return { ...(await one(id, visibleTo(viewer), listedFor(viewer))), plan };
  }

  async function remove(actor: Actor, ids: string[]): Promise<GalleryImage[]> {
    const found = await load(db, ids);
    if (!found.every((image) => mayRemove(actor, image))) throw new UserError('forbidden', phrase('access.ownerOnly'));
    for (const { id, file } of found) {
      await images.remove(file);
      await db.deleteFrom('covers').where('file', '=', file).execute();
      await db.deleteFrom('images').where('id', '=', id).execute();
    }
    return found;
  }

  return {
    search,
    searches: createSavedSearches(db, search),
    get: (actor, id) => one(id, visibleTo(viewerOf(actor))),
    open,

    async read(actor, id, side): ReturnType<Gallery['read']> {
      const { file } = await open(actor, id);
      const original = await images.read(file);
      if (!original) throw new UserError('not_found', phrase('gallery.fileGone'));
      if (!side) return { bytes: original, mediaType: mediaTypeOf(file) };
      const bytes = await thumbnailOf(original, side);
      if (!bytes) throw new UserError('not_found', phrase('gallery.noThumbnail'));
      return { bytes, mediaType: 'image/webp' };
    },

    async remove(actor, id): Promise<void> {
      await remove(actor, [id]);
    },

    async removeMany(actor, ids): Promise<string[]> {
      const removed = await remove(actor, ids);
      for (const { id, ownerId, guildId } of removed) {
        await audit.record(actor, 'gallery.deleted', `Image ${id} of ${ownerId}`, guildId);
      }
      return removed.map(({ id }) => id);
    },
  };
}

function mayRemove(actor: Actor, { ownerId, guildId }: GalleryImage): boolean {
  const moderatesIt = actor.isModerator && guildId !== null && guildId === guildOf(actor);
  return ownerId === actor.id || actor.isOperator || moderatesIt;
}

/** In the order of `ids`. */
async function load(db: Database, ids: string[], rules: Expression<SqlBool>[] = []): Promise<GalleryImage[]> {
  const rows = await db
    .selectFrom('images')
    .selectAll()
    .select((eb) => eb.selectFrom('requests').select('label').whereRef('id', '=', 'request_id').as('label'))
    .select((eb) => eb.selectFrom('requests').select('selection').whereRef('id', '=', 'request_id').as('selection'))
    .select((eb) => eb.selectFrom('jobs').select('plan').whereRef('jobs.id', '=', 'images.id').as('plan'))
    .where((eb) => eb.and([eb('id', 'in', ids), ...rules]))
    .execute();
  return rows
    .sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id))
    .map((row) => ({
      id: row.id,
      requestId: row.request_id,
      createdAt: row.created_at,
      label: row.plan
        ? imageLabel({ label: row.label ?? '', selection: JSON.parse(row.selection ?? '{}') }, readPlan(row.plan))
        : '',
      ownerId: row.owner_id,
      guildId: row.guild_id,
      channelId: row.channel_id,
      isPrivate: row.private === 1,
      isAdult: row.adult === 1,
      pixelFlag: row.pixel_flag,
      file: row.file,
      width: row.width,
      height: row.height,
      bytes: row.bytes,
      favourites: row.favourites,
    }));
}
