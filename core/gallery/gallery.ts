import type { SelectQueryBuilder } from 'kysely';
import { type Actor, guildOf } from '../access/actor.js';
import { UserError } from '../common/errors.js';
import type { Database } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { phrase } from '../phrases/phrases.js';
import type { ImageStore } from './image-store.js';

export interface GalleryImage {
  id: string;
  requestId: string;
  createdAt: number;
  ownerId: string;
  guildId: string | null;
  channelId: string | null;
  isPrivate: boolean;
  isAdult: boolean;
  file: string;
  width: number;
  height: number;
  favourites: number;
}

export interface GalleryQuery {
  /** From `terms.ts`. An image must have them all. */
  terms?: string[];
  ownerId?: string;
  favouriteOf?: string;
  /** Leaves out even the actor's own private images, for what others will see. */
  publicOnly?: boolean;
  /** The `next` of the page before. */
  cursor?: string;
  limit: number;
}

/** The stored images, each shown only to those who may see it. */
export interface Gallery {
  /** Newest first. */
  search(actor: Actor, query: GalleryQuery): Promise<{ items: GalleryImage[]; next: string | null }>;
  get(actor: Actor, id: string): Promise<GalleryImage>;
  /** For its owner or a moderator, wherever the image may be seen or not. */
  remove(actor: Actor, id: string): Promise<void>;
}

export interface GalleryOptions {
  db: Database;
  images: ImageStore;
  allowsAdult(actor: Actor): boolean;
}

type ImageQuery = SelectQueryBuilder<Tables, 'images', object>;

export function createGallery({ db, images, allowsAdult }: GalleryOptions): Gallery {
  function visibleTo(actor: Actor): ImageQuery {
    let query: ImageQuery = db.selectFrom('images');
    if (!allowsAdult(actor)) query = query.where('adult', '=', 0);
    if (actor.place.surface === 'admin') return actor.isOperator ? query : query.where('owner_id', '=', actor.id);
    const guildId = guildOf(actor);
    if (guildId === null) return query.where('guild_id', 'is', null).where('owner_id', '=', actor.id);
    return query.where('guild_id', '=', guildId).where((eb) => eb('private', '=', 0).or('owner_id', '=', actor.id));
  }

  return {
    async search(
      actor,
      { terms = [], ownerId, favouriteOf, publicOnly, cursor, limit },
    ): ReturnType<Gallery['search']> {
      let query = visibleTo(actor);
      for (const term of terms) {
        query = query.where('id', 'in', db.selectFrom('image_terms').select('image_id').where('term', '=', term));
      }
      if (favouriteOf) {
        query = query.where(
          'id',
          'in',
          db.selectFrom('favourites').select('image_id').where('user_id', '=', favouriteOf),
        );
      }
      if (ownerId) query = query.where('owner_id', '=', ownerId);
      if (publicOnly) query = query.where('private', '=', 0);
      if (cursor) query = query.where('id', '<', cursor);
      const found = await read(query.orderBy('id', 'desc').limit(limit + 1));
      const items = found.slice(0, limit);
      return { items, next: found.length > limit ? (items.at(-1)?.id ?? null) : null };
    },

    async get(actor, id): Promise<GalleryImage> {
      const [image] = await read(visibleTo(actor).where('id', '=', id));
      if (!image) throw new UserError('not_found', phrase('result.gone'));
      return image;
    },

    async remove(actor, id): Promise<void> {
      const [image] = await read(db.selectFrom('images').where('id', '=', id));
      if (!image) return;
      const moderatesIt = actor.isModerator && image.guildId !== null && image.guildId === guildOf(actor);
      if (image.ownerId !== actor.id && !actor.isOperator && !moderatesIt) {
        throw new UserError('forbidden', phrase('access.ownerOnly'));
      }
      await images.remove(image.file);
      await db.deleteFrom('images').where('id', '=', id).execute();
    },
  };
}

async function read(query: ImageQuery): Promise<GalleryImage[]> {
  return (await query.selectAll().execute()).map((row) => ({
    id: row.id,
    requestId: row.request_id,
    createdAt: row.created_at,
    ownerId: row.owner_id,
    guildId: row.guild_id,
    channelId: row.channel_id,
    isPrivate: row.private === 1,
    isAdult: row.adult === 1,
    file: row.file,
    width: row.width,
    height: row.height,
    favourites: row.favourites,
  }));
}
