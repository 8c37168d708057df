import type { Generated } from 'kysely';
import type { Flag } from './flag.js';

/** `doubtful` is posted behind a spoiler. The others are not posted, and `barred` can never be released. */
export const PIXEL_FLAGS = ['doubtful', 'withheld', 'barred'] as const;
export type PixelFlag = (typeof PIXEL_FLAGS)[number];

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
    pixel_flag: PixelFlag | null;
    /** Its post was deleted in Discord, so only its owner still finds it. */
    unlisted: Generated<Flag>;
    /** Counts up as images are stored. It is the image's rowid in `image_search`. */
    position: Generated<number>;
  };
  /** An FTS5 index without content: `tokens` can be matched, but not read back. */
  image_search: { rowid: number; tokens: string };
  /** One row, kept by triggers. */
  image_totals: { id: number; bytes: number };
  /** Files whose rows are gone. Listed until they are too, so that a crash leaves none behind. */
  discarded_files: { file: string };
  gallery_searches: { id: string; owner_id: string; filters: string; cursors: string; used_at: number };
  favourites: { image_id: string; user_id: string; created_at: number };
  /** `adult` is set when the picture is adult, whatever its entry is. */
  covers: { kind: string; entry_id: string; file: string; image_id: string | null; adult: Generated<Flag> };
  /** Entries in the trash whose cover and images have been set aside. */
  trashed_entries: { trash_id: string; kind: string; entry_id: string };
  /** Files whose cover has gone. A trigger lists them, and they stay listed until they are off the disk. */
  discarded_covers: { file: string };
}
