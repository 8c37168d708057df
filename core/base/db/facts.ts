import type { Database } from './database.js';

/** One small value that belongs to the whole instance and outlives a restart. */
export interface Fact<T> {
  read(): Promise<T | undefined>;
  write(value: T): Promise<void>;
}

export function fact<T>(db: Database, name: string): Fact<T> {
  return {
    async read(): Promise<T | undefined> {
      const row = await db.selectFrom('facts').select('value').where('name', '=', name).executeTakeFirst();
      return row && JSON.parse(row.value);
    },
    async write(value): Promise<void> {
      await db
        .replaceInto('facts')
        .values({ name, value: JSON.stringify(value) })
        .execute();
    },
  };
}
