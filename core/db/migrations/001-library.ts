import type { Migration } from 'kysely';

export const library: Migration = {
  async up(db) {
    await db.schema
      .createTable('library_files')
      .addColumn('path', 'text', (column) => column.primaryKey())
      .execute();
  },
};
