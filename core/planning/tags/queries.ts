import type Sqlite from 'better-sqlite3';
import type { Category, Tag } from './shapes.js';
import { oneEditFrom, sharedLength } from './spelling.js';

const COLUMNS = 'tags.name, post_count, category, is_deprecated';
const AFTER_ALL = 'char(1114111)';
/** Bounds the work when the content rules hide nearly every match. */
const MAX_ROWS = 600;
const MAX_CORRECTIONS = 6;

type Row = Omit<Tag, 'is_deprecated'> & { is_deprecated: number };

/** Lists come most used first, and lazily, so that a caller reads only as far as it needs. */
export interface Queries {
  named(name: string): Tag | undefined;
  aliasTarget(name: string): Tag | undefined;
  matching(expression: string, category?: Category | null): Iterable<Tag>;
  startingWith(start: string): Iterable<Tag>;
  withAliasStarting(start: string): Iterable<Tag>;
  oneEditAway(name: string): Iterable<Tag>;
  startsWord(start: string): boolean;
  /** Beginnings of words that are one edit away. */
  wordsNear(start: string): string[];
  /** Directly or through others. */
  impliedBy(name: string): string[];
}

export function prepareQueries(db: Sqlite.Database): Queries {
  const select = (rest: string): Sqlite.Statement<unknown[], Row> => db.prepare(`SELECT ${COLUMNS} FROM ${rest}`);
  const column = (sql: string): Sqlite.Statement<unknown[], string> => db.prepare<unknown[], string>(sql).pluck();
  const startsWith = (name: string, start: string): string =>
    `${name} >= ${start} AND ${name} < ${start} || ${AFTER_ALL}`;
  const byUse = `ORDER BY tags.id LIMIT ${MAX_ROWS}`;

  const named = select('tags WHERE name = ?');
  const aliased = select('aliases JOIN tags ON tags.name = target WHERE aliases.name = ?');
  const matching = select(
    `tag_words JOIN tags ON id = tag_words.rowid WHERE tag_words MATCH ? ORDER BY tag_words.rowid LIMIT ${MAX_ROWS}`,
  );
  const starting = select(`tags INDEXED BY tags_by_name WHERE ${startsWith('name', ':start')} ${byUse}`);
  const aliasStarting = select(
    `aliases CROSS JOIN tags ON tags.name = target WHERE ${startsWith('aliases.name', ':start')} ${byUse}`,
  );
  const among = select(`json_each(?) AS edit CROSS JOIN tags ON name = edit.value ${byUse}`);
  const neighbours = column(
    'SELECT max(name) FROM tags WHERE name <= :name UNION ALL SELECT min(name) FROM tags WHERE name > :name',
  );
  const wordStarting = column(`SELECT word FROM words WHERE ${startsWith('word', ':start')} LIMIT 1`);
  const wordsNear = column(`SELECT value FROM json_each(?) CROSS JOIN words ON ${startsWith('word', 'value')}
    GROUP BY value ORDER BY min(best) LIMIT ${MAX_CORRECTIONS}`);
  const implied = column(`WITH RECURSIVE found (name) AS (
    SELECT target FROM implications WHERE name = ? UNION SELECT target FROM implications JOIN found USING (name))
    SELECT name FROM found`);

  function* tags(statement: Sqlite.Statement<unknown[], Row>, value: unknown): Iterable<Tag> {
    for (const row of statement.iterate(value)) yield toTag(row);
  }
  const one = (row: Row | undefined): Tag | undefined => row && toTag(row);

  return {
    named: (name) => one(named.get(name)),
    aliasTarget: (name) => one(aliased.get(name)),
    matching: (expression, category) => tags(matching, category ? `(${expression}) AND "_${category}"` : expression),
    startingWith: (start) => tags(starting, { start }),
    withAliasStarting: (start) => tags(aliasStarting, { start }),
    oneEditAway(name): Iterable<Tag> {
      // The slip cannot lie beyond the point where the name parts from every tag.
      const last = Math.max(...neighbours.all({ name }).map((other) => sharedLength(name, other ?? '')));
      return tags(among, JSON.stringify(oneEditFrom(name, last)));
    },
    startsWord: (start) => wordStarting.get({ start }) !== undefined,
    wordsNear: (start) => wordsNear.all(JSON.stringify(oneEditFrom(start))),
    impliedBy: (name) => implied.all(name),
  };
}

function toTag(row: Row): Tag {
  return { ...row, is_deprecated: row.is_deprecated === 1 };
}
