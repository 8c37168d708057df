import { type RawBuilder, sql } from 'kysely';
import type { Database } from '../../base/db/database.js';

/** A column that holds a person's id. `actor` holds a whole Actor as JSON. */
export const PERSON_COLUMN = /^(?:(?:owner|user|member|actor|reporter)_id|\w+_by|actor)$/;

/** Read from the database itself, so that a new table is exported and forgotten without anyone listing it. */
export async function tablesOf(db: Database): Promise<{ table: string; columns: string[] }[]> {
  const { rows } = await sql<{ name: string; columns: string }>`
    SELECT t.name, (SELECT group_concat(c.name) FROM pragma_table_info(t.name) c) AS columns
    FROM sqlite_master t WHERE t.type = 'table' ORDER BY t.name`.execute(db);
  return rows.map(({ name, columns }) => ({ table: name, columns: columns.split(',') }));
}

/** The columns that tell a table's rows apart. */
export async function keyOf(db: Database, table: string): Promise<string[]> {
  const query = sql<{ name: string }>`SELECT name FROM pragma_table_info(${table}) WHERE pk > 0 ORDER BY pk`;
  const { rows } = await query.execute(db);
  return rows.length > 0 ? rows.map(({ name }) => name) : ['rowid'];
}

export function holds(column: string, id: string): RawBuilder<boolean> {
  return column === 'actor' ? sql`json_extract(actor, '$.id') = ${id}` : sql`${sql.ref(column)} = ${id}`;
}
