import { type Selectable, sql } from 'kysely';
import type { Database } from '../../base/db/database.js';
import type { Tables } from '../../base/db/tables.js';
import type { EntryKey, Portrait } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';

type CoverRow = Selectable<Tables['covers']>;

/** The rows of `covers`. When one is deleted or replaced, a trigger lists its file as discarded. */
export class CoverStore {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  find({ kind, id }: EntryKey): Promise<CoverRow | undefined> {
    return this.#db
      .selectFrom('covers')
      .selectAll()
      .where('kind', '=', kind)
      .where('entry_id', '=', id)
      .executeTakeFirst();
  }

  /** Where a cover came from is not always known, so it counts as an upload. */
  async asPortrait(id: string): Promise<Portrait | undefined> {
    const cover = await this.find({ kind: 'character', id });
    return cover && { file: cover.file, isChosen: false, isUploaded: true, isAdult: cover.adult === 1 };
  }

  /** The covers' files, by the ids of their entries. */
  async filesOf(kind: Kind, ids: string[]): Promise<Map<string, string>> {
    const covers = this.#db.selectFrom('covers').select(['entry_id', 'file']).where('kind', '=', kind);
    return new Map((await covers.where('entry_id', 'in', ids).execute()).map((row) => [row.entry_id, row.file]));
  }

  async idsWithCover(kind: Kind): Promise<Set<string>> {
    // One row of JSON is several times faster to fetch than ten thousand rows.
    const ids = sql<string>`json_group_array(entry_id)`.as('ids');
    const query = this.#db.selectFrom('covers').select(ids).where('kind', '=', kind);
    return new Set(JSON.parse((await query.executeTakeFirstOrThrow()).ids));
  }

  async put({ kind, id }: EntryKey, cover: Omit<CoverRow, 'kind' | 'entry_id'>): Promise<void> {
    await this.#db
      .insertInto('covers')
      .values({ kind, entry_id: id, ...cover })
      .onConflict((conflict) => conflict.columns(['kind', 'entry_id']).doUpdateSet(cover))
      .execute();
  }

  /** One entry's, one kind's or all. Returns how many there were. */
  async remove({ kind, id }: Partial<EntryKey>): Promise<number> {
    let query = this.#db.deleteFrom('covers');
    if (kind) query = query.where('kind', '=', kind);
    if (id !== undefined) query = query.where('entry_id', '=', id);
    return (await query.returning('file').execute()).length;
  }

  /** Whatever cover `to` had goes. */
  async move(from: EntryKey, to: EntryKey): Promise<void> {
    if (from.kind === to.kind && from.id === to.id) return;
    await this.remove(to);
    await this.#db
      .updateTable('covers')
      .set({ kind: to.kind, entry_id: to.id })
      .where('kind', '=', from.kind)
      .where('entry_id', '=', from.id)
      .execute();
  }

  /** Call it before writing a file, so that one which never becomes a cover is removed again. */
  async discard(file: string): Promise<void> {
    await this.#db.insertInto('discarded_covers').values({ file }).execute();
  }

  async keep(file: string): Promise<void> {
    await this.#db.deleteFrom('discarded_covers').where('file', '=', file).execute();
  }

  /** Calls `removeFile` for each discarded file that no other cover shares. */
  async removeDiscarded(removeFile: (file: string) => Promise<void>): Promise<void> {
    for (const { file } of await this.#db.selectFrom('discarded_covers').select('file').execute()) {
      const isShared = await this.#db.selectFrom('covers').select('file').where('file', '=', file).executeTakeFirst();
      if (!isShared) await removeFile(file);
      await this.keep(file);
    }
  }
}
