import type { Migration } from 'kysely';

export const library: Migration = {
  async up(db): Promise<void> {
    await db.schema
      .createTable('library_files')
      .addColumn('path', 'text', (column) => column.primaryKey())
      .addColumn('mtime_ms', 'real', (column) => column.notNull())
      .addColumn('ctime_ms', 'real', (column) => column.notNull())
      .addColumn('size', 'integer', (column) => column.notNull())
      .addColumn('content', 'text', (column) => column.notNull())
      .execute();
  },
};
