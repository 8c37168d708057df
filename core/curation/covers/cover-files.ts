import { join } from 'node:path';
import { writeAtomically } from '../../base/common/atomic-write.js';
import { isDiskFull, UserError } from '../../base/common/errors.js';
import { newId } from '../../base/common/ids.js';
import { createSerial } from '../../base/common/serial.js';
import type { Database } from '../../base/db/database.js';
import { toFlag } from '../../base/db/flag.js';
import type { Home } from '../../base/home/home.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import type { ImageStore } from '../../rendering/gallery/image-store.js';
import { normalisePicture } from '../../rendering/uploads/normalise.js';

export type EntryKey = Pick<Entry, 'kind' | 'id'>;

export interface PutOptions {
  isAdult?: boolean;
  /** The gallery image that it is a copy of. Deleting that deletes the cover. */
  imageId?: string;
  keepsExisting?: boolean;
}

/** The rows of `covers` and their files, kept in step. */
export interface CoverFiles {
  has(entry: EntryKey): Promise<boolean>;
  /** False when an existing cover was kept. */
  put(entry: EntryKey, bytes: Buffer, options: PutOptions): Promise<boolean>;
  /** Returns how many there were. */
  clear(filter: { kind?: Kind; id?: string }): Promise<number>;
  /** Takes the files of deleted and replaced covers off the disk. */
  tidy(): Promise<void>;
}

export interface CoverFilesOptions {
  db: Database;
  images: ImageStore;
  home: Pick<Home, 'images'>;
}

export function createCoverFiles({ db, images, home }: CoverFilesOptions): CoverFiles {
  // A decoded picture can take hundreds of megabytes.
  const oneAtATime = createSerial();

  async function has({ kind, id }: EntryKey): Promise<boolean> {
    const own = db.selectFrom('covers').select('file').where('kind', '=', kind).where('entry_id', '=', id);
    return (await own.executeTakeFirst()) !== undefined;
  }

  async function put({ kind, id }: EntryKey, bytes: Buffer, options: PutOptions): Promise<boolean> {
    const { isAdult, imageId, keepsExisting } = options;
    if (keepsExisting && (await has({ kind, id }))) return false;
    const png = await normalisePicture(bytes);
    // A name is never used twice, so it can serve as an ETag.
    const cover = { file: `covers/${newId()}.png`, image_id: imageId ?? null, adult: toFlag(isAdult) };
    try {
      await writeAtomically(join(home.images, cover.file), png);
      await db.transaction().execute(async (transaction) => {
        const source = transaction.selectFrom('images').select('id').where('id', '=', cover.image_id);
        if (imageId && !(await source.executeTakeFirst())) throw new UserError('not_found', phrase('result.gone'));
        await transaction
          .insertInto('covers')
          .values({ kind, entry_id: id, ...cover })
          .onConflict((conflict) => conflict.columns(['kind', 'entry_id']).doUpdateSet(cover))
          .execute();
      });
    } catch (error) {
      await images.remove(cover.file);
      throw isDiskFull(error) ? new UserError('unavailable', phrase('queue.diskFull'), { cause: error }) : error;
    }
    await tidy();
    return true;
  }

  async function tidy(): Promise<void> {
    for (const { file } of await db.selectFrom('discarded_covers').select('file').execute()) {
      const isShared = await db.selectFrom('covers').select('file').where('file', '=', file).executeTakeFirst();
      if (!isShared) await images.remove(file);
      await db.deleteFrom('discarded_covers').where('file', '=', file).execute();
    }
  }

  return {
    has,
    tidy,
    put: (entry, bytes, options) => oneAtATime(() => put(entry, bytes, options)),
    async clear({ kind, id }): Promise<number> {
      let query = db.deleteFrom('covers');
      if (kind) query = query.where('kind', '=', kind);
      if (id !== undefined) query = query.where('entry_id', '=', id);
      const cleared = await query.returning('file').execute();
      await tidy();
      return cleared.length;
    },
  };
}
