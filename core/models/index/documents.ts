import type { Database } from '../../base/db/database.js';
import type { ModelTables } from '../../base/db/model-tables.js';

const BATCH = 500;

/** One table of JSON documents, read from memory and written through to SQLite. */
export class Documents<T> {
  readonly #db: Database;
  readonly #table: keyof ModelTables;
  readonly #all = new Map<string, T>();

  private constructor(db: Database, table: keyof ModelTables) {
    this.#db = db;
    this.#table = table;
  }

  static async open<T>(db: Database, table: keyof ModelTables): Promise<Documents<T>> {
    const documents = new Documents<T>(db, table);
    for (const { id, data } of await db.selectFrom(table).selectAll().execute()) {
      documents.#all.set(id, JSON.parse(data));
    }
    return documents;
  }

  get(id: string): T | undefined {
    return this.#all.get(id);
  }

  values(): T[] {
    return [...this.#all.values()];
  }

  set(id: string, document: T): Promise<void> {
    return this.setAll([[id, document]]);
  }

  async setAll(entries: [string, T][]): Promise<void> {
    for (const [id, document] of entries) this.#all.set(id, document);
    for (let start = 0; start < entries.length; start += BATCH) {
      const rows = entries.slice(start, start + BATCH).map(([id, value]) => ({ id, data: JSON.stringify(value) }));
      await this.#db.replaceInto(this.#table).values(rows).execute();
    }
  }

  async delete(ids: string[]): Promise<void> {
    const known = ids.filter((id) => this.#all.delete(id));
    for (let start = 0; start < known.length; start += BATCH) {
      await this.#db
        .deleteFrom(this.#table)
        .where('id', 'in', known.slice(start, start + BATCH))
        .execute();
    }
  }
}
