import type { Actor } from '../../base/access/actor.js';
import type { Database } from '../../base/db/database.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import type { Guilds } from '../../planning/guilds/guilds.js';
import { hidesPreview } from '../../planning/guilds/previews.js';
import type { Gallery } from '../../rendering/gallery/gallery.js';
import type { ImageStore } from '../../rendering/gallery/image-store.js';
import { entryTerm } from '../../rendering/gallery/terms.js';
import { thumbnailOf } from '../../rendering/gallery/thumbnail.js';
import { CoverStore } from './cover-store.js';

export interface Cover {
  file: string;
  /** The entry has no cover that the actor may see, and this is the newest public image of it that they may. */
  isFallback: boolean;
  isAdult: boolean;
}

export interface Covers {
  find(actor: Actor, entry: Entry): Promise<Cover | undefined>;
  /** A WebP. */
  thumbnail(actor: Actor, entry: Entry, side: number): Promise<(Cover & { bytes: Buffer }) | undefined>;
  idsWithCover(kind: Kind): Promise<Set<string>>;
}

export interface CoversOptions {
  db: Database;
  gallery: Gallery;
  images: ImageStore;
  guilds: Pick<Guilds, 'settingsOf'>;
  planner: { allowsAdult(actor: Actor): boolean };
}

export function createCovers({ db, gallery, images, guilds, planner }: CoversOptions): Covers {
  const store = new CoverStore(db);

  async function find(actor: Actor, { kind, id, adult, own: member }: Entry): Promise<Cover | undefined> {
    if (hidesPreview(guilds, actor, adult ? 'X' : 'PG')) return undefined;
    const { portrait } = member ?? {};
    const own = portrait ? { file: portrait.file, adult: Number(portrait.isAdult) } : await store.find({ kind, id });
    const isAdult = adult || own?.adult === 1;
    const showsAdult = planner.allowsAdult(actor) && !hidesPreview(guilds, actor, 'X');
    if (own && (!isAdult || showsAdult)) return { file: own.file, isFallback: false, isAdult };
    // Where adult covers are hidden, the newest image that is not adult serves.
    const viewer = showsAdult ? actor : { ...actor, place: { ...actor.place, ageRestricted: false } };
    const [image] = (await gallery.search(viewer, { terms: [entryTerm(kind, id)], publicOnly: true, limit: 1 })).items;
    return image && { file: image.file, isFallback: true, isAdult: image.isAdult };
  }

  return {
    find,
    idsWithCover: (kind) => store.idsWithCover(kind),
    async thumbnail(actor, entry, side): ReturnType<Covers['thumbnail']> {
      const cover = await find(actor, entry);
      const original = cover && (await images.read(cover.file));
      const bytes = original && (await thumbnailOf(original, side));
      return cover && bytes && { ...cover, bytes };
    },
  };
}
