import type Sqlite from 'better-sqlite3';
import { UserError } from '../../base/common/errors.js';
import { isIndex, type Pair } from './index-file.js';
import { categoryOf, type Tag } from './shapes.js';
import { asName } from './spelling.js';

type Row = Record<string, unknown>;

/** Reads Troupe's own index, or any database with a `tags` table. Columns go by name. */
export function readDatabase(db: Sqlite.Database): {
  vocabulary: { tags: Tag[]; aliases: Pair[] };
  implications?: Pair[];
} {
  const columns = db.prepare("SELECT name FROM pragma_table_info('tags')").pluck().all();
  if (!columns.includes('name') || !columns.includes('post_count')) {
    throw new UserError(
      'invalid_request',
      `${db.name} is no tag database: it needs a table "tags" with "name" and "post_count".`,
    );
  }
  const tags: Tag[] = [];
  for (const row of db.prepare<[], Row>("SELECT * FROM tags WHERE trim(name) <> ''").iterate()) {
    tags.push({
      name: asName(String(row.name)),
      post_count: Math.trunc(Number(row.post_count)) || 0,
      category: categoryOf(row.category) ?? categoryOf(row.category_name) ?? 'general',
      is_deprecated: /^(?:1|t|true)$/i.test(String(row.is_deprecated)),
    });
  }
  if (tags.length === 0) throw new UserError('invalid_request', `${db.name} holds no tags. Choose another file.`);
  if (!isIndex(db)) return { vocabulary: { tags, aliases: [] } };
  const pairs = (table: string): Pair[] => db.prepare<[], Pair>(`SELECT name, target FROM ${table}`).all();
  return { vocabulary: { tags, aliases: pairs('aliases') }, implications: pairs('implications') };
}
