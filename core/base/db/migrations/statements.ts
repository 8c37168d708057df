import { type Kysely, type Migration, sql } from 'kysely';

/**
 * A migration of plain SQL. It skips a table, index, trigger or column that is already there, because a database may
 * hold a migration's changes without the row that records it.
 */
export function statements(...texts: string[]): Migration {
  return {
    async up(db): Promise<void> {
      for (const text of texts) {
        if (await addsExistingColumn(db, text)) continue;
        await sql.raw(text.replace(/^CREATE (?:UNIQUE |VIRTUAL )?\w+/, '$& IF NOT EXISTS')).execute(db);
      }
    },
  };
}

async function addsExistingColumn(db: Kysely<unknown>, text: string): Promise<boolean> {
  const [, table, column] = /^ALTER TABLE (\w+)\s+ADD COLUMN "?(\w+)/.exec(text) ?? [];
  if (!column) return false;
  const { rows } = await sql`SELECT 1 FROM pragma_table_info(${table}) WHERE name = ${column}`.execute(db);
  return rows.length > 0;
}
