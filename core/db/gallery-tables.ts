import type { Generated } from 'kysely';
import type { Flag } from './flag.js';

export interface GalleryTables {
  /** An image has its job's id. Who may see it is copied from the request, so that a search needs no join. */
  images: {
    id: string;
    request_id: string;
    created_at: number;
    owner_id: string;
    guild_id: string | null;
    channel_id: string | null;
    private: Flag;
    adult: Flag;
    file: string;
    width: number;
    height: number;
    bytes: number;
    favourites: Generated<number>;
  };
  image_terms: { term: string; image_id: string };
  favourites: { image_id: string; user_id: string; created_at: number };
  covers: { kind: string; entry_id: string; file: string; image_id: string | null };
}
