import { setImmediate } from 'node:timers/promises';
import { type RawBuilder, sql } from 'kysely';
import { paced } from '../../base/common/pace.js';
import type { Database } from '../../base/db/database.js';
import { inEnglish, readSentence } from '../../base/i18n/phrases.js';
import { withoutLocalPaths } from '../../rendering/gallery/local-paths.js';
import { holds, keyOf, PERSON_COLUMN, tablesOf } from './schema.js';

const ROWS_AT_ONCE = 200;

type Row = Record<string, unknown>;

export interface MemberData {
  member_id: string;
  exported_at: string;
  /** Rows by table. `uploads` lists files. */
  data: Record<string, Row[]>;
}

/** Not about the member: an interaction's token, the operator's servers and workflows, the moderators' channel. */
const WITHHELD = new Set([
  'destination',
  'server_id',
  'failed_on',
  'customWorkflow',
  'notice_channel_id',
  'notice_message_id',
]);
const JSON_COLUMNS = new Set([
  'actor',
  'selection',
  'plan',
  'value',
  'portrait',
  'state',
  'draft',
  'order',
  'params',
  'filters',
]);

/** Rows that are a member's without a column that says so. */
function indirectly(table: string, id: string): RawBuilder<boolean> | undefined {
  const jobs = sql`SELECT jobs.id FROM jobs JOIN requests ON requests.id = request_id WHERE owner_id = ${id}`;
  const conditions: Record<string, RawBuilder<boolean>> = {
    jobs: sql`id IN (${jobs})`,
    gallery_posts: sql`image_id IN (${jobs})`,
    audit_log: sql`instr(detail, ${id}) > 0`,
  };
  return conditions[table];
}

export async function rowsAbout(db: Database, id: string): Promise<MemberData['data']> {
  const data: MemberData['data'] = {};
  for (const { table, columns } of await tablesOf(db)) {
    // Where both exist they name the same person, and only the id has an index.
    const naming = columns.filter(
      (name) => PERSON_COLUMN.test(name) && !(name === 'actor' && columns.includes('owner_id')),
    );
    const direct = naming.map((column) => holds(column, id));
    const conditions = [...direct, indirectly(table, id)].filter((condition) => condition !== undefined);
    if (conditions.length === 0) continue;
    const rows: Row[] = [];
    for await (const batch of rowsWhere(db, table, sql.join(conditions, sql` OR `))) {
      await paced(batch, (row) => rows.push(disclosed(table, row, id)));
    }
    if (rows.length > 0) data[table] = rows;
  }
  return data;
}

/** SQLite blocks the process while it works, so only the keys are read in one go. */
async function* rowsWhere(db: Database, table: string, condition: RawBuilder<unknown>): AsyncGenerator<Row[]> {
  const key = sql.join((await keyOf(db, table)).map((column) => sql.ref(column)));
  const { rows: keys } = await sql<Row>`SELECT ${key} FROM ${sql.table(table)} WHERE ${condition}`.execute(db);
  for (let from = 0; from < keys.length; from += ROWS_AT_ONCE) {
    await setImmediate();
    const wanted = sql.join(keys.slice(from, from + ROWS_AT_ONCE).map((row) => sql`(${sql.join(Object.values(row))})`));
    yield (await sql<Row>`SELECT * FROM ${sql.table(table)} WHERE (${key}) IN (VALUES ${wanted})`.execute(db)).rows;
  }
}

function disclosed(table: string, row: Row, id: string): Row {
  const isWithheld = ([column, value]: [string, unknown]): boolean =>
    WITHHELD.has(column) ||
    (column !== 'actor' && PERSON_COLUMN.test(column) && value !== id) ||
    (column === 'actor_name' && row.actor_id !== id) ||
    // The plan names the entries. Their whole files may hold what is hidden from this member.
    (table === 'requests' && column === 'entries') ||
    // A reporter's words could give them away.
    (table === 'reports' && column === 'reason' && row.reporter_id !== id);
  return Object.fromEntries(
    Object.entries(row)
      .filter((entry) => !isWithheld(entry))
      .map(([column, value]) => [
        column,
        typeof value === 'string' ? readable(column, withoutLocalPaths(value)) : value,
      ]),
  );
}

function readable(column: string, text: string): unknown {
  if (column === 'error') return inEnglish(readSentence(text));
  if (!JSON_COLUMNS.has(column) || !text.startsWith('{')) return text;
  return JSON.parse(text, (key, value) => {
    if (key === 'warnings') return value.map(inEnglish);
    return WITHHELD.has(key) ? undefined : value;
  });
}
