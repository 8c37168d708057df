import { sql } from 'kysely';
import { createPacer } from '../../base/common/pace.js';
import type { Database } from '../../base/db/database.js';
import type { Tables } from '../../base/db/tables.js';
import type { Move } from './move.js';
import type { Mention, StoredNames } from './renames.js';

const ROWS_AT_ONCE = 1000;
/** No real name is spelled like this, so a trial rename to it shows which rows mention the old name. */
const ELSEWHERE = '\0';

type Column<Table extends keyof Tables> = keyof Tables[Table] & string;
type Row = Record<string, string>;

export interface NameColumn<Table extends keyof Tables, Value> {
  table: Table;
  /** The primary key. A mention's id is its first column. */
  key: [Column<Table>, ...Column<Table>[]];
  /** It holds JSON. */
  column: Column<Table>;
  follow(value: Value, move: Move): Value;
  /** Left out for what nobody would go and mend, such as an earlier request. */
  listedAs?: Mention['type'];
}

export function namesInColumn<Table extends keyof Tables, Value extends object>(
  held: NameColumn<Table, Value>,
): StoredNames {
  const { key, column, follow, listedAs: type } = held;
  const table = sql.table(held.table);
  const keyColumns = sql.join(key.map((name) => sql.ref(name)));
  const keyOf = (row: Row): unknown => sql.join(key.map((name) => row[name]));

  async function* changed(db: Database, move: Move): AsyncGenerator<{ row: Row; before: Value; after: Value }> {
    const pace = createPacer();
    let last: Row | undefined;
    do {
      const later = last ? sql`WHERE (${keyColumns}) > (${keyOf(last)})` : sql``;
      const { rows } = await sql<Row>`SELECT ${keyColumns}, ${sql.ref(column)} AS json FROM ${table} ${later}
        ORDER BY ${keyColumns} LIMIT ${ROWS_AT_ONCE}`.execute(db);
      for (const row of rows) {
        const before: Value = JSON.parse(row.json as string);
        const after = follow(before, move);
        if (differs(before, after)) yield { row, before, after };
        await pace();
      }
      last = rows[ROWS_AT_ONCE - 1];
    } while (last);
  }

  return {
    async follow(transaction, move): Promise<void> {
      for await (const { row, after } of changed(transaction, move)) {
        await sql`UPDATE ${table} SET ${sql.ref(column)} = ${JSON.stringify(after)}
          WHERE (${keyColumns}) = (${keyOf(row)})`.execute(transaction);
      }
    },

    async mentions(db, from): Promise<Mention[]> {
      if (!type) return [];
      const mentions: Mention[] = [];
      for await (const { row, before, after } of changed(db, { from, to: { ...from, id: ELSEWHERE } })) {
        const fields = (Object.keys(before) as (keyof Value & string)[]).filter((field) =>
          differs(before[field], after[field]),
        );
        mentions.push({ type, id: row[key[0]] as string, fields });
      }
      return mentions;
    },
  };
}

function differs(before: unknown, after: unknown): boolean {
  return before !== after && JSON.stringify(before) !== JSON.stringify(after);
}
