import { UserError } from '../../base/common/errors.js';
import { fold, truncate } from '../../base/common/text.js';
import type { Pair, Ruling } from './index-file.js';
import { badLine, readTable, type TableRow } from './read-table.js';
import { categoryOf, type Tag } from './shapes.js';
import { asName, MAX_NAME_LENGTH } from './spelling.js';

const MAX_TITLE_ROWS = 5;
const HEADINGS = {
  name: /^(?:name|tags?|tag ?(?:name|string)|antecedent(?: ?name)?|alias)$/,
  target: /^(?:consequent(?: ?name)?|target|implies)$/,
  category: /^(?:category|type)(?: ?(?:id|name))?$/,
  count: /^(?:(?:post ?)?count|posts)$/,
  aliases: /^alias(?:es)?$/,
  deprecated: /^(?:is ?)?deprecated$/,
  status: /^status$/,
};
const STATUS = /^(?:active|deleted|retired|pending|processing|queued|error.*|)$/i;
const GROUPED = /^\d{1,3}(?:[,.'’\s]\d{2,3})*[,.'’\s]\d{3}(?=(?:[.,]0{1,2})?$)/;

type Columns = Partial<Record<keyof typeof HEADINGS, number>>;

/** Alias and implication lists have the same columns, so both are read as pairs. */
export type List = { tags: Tag[]; aliases: Pair[] } | { pairs: Ruling[] };

/** Reads a tagcomplete list (`name,category,post_count,aliases`) or a list of pairs, with or without a header. */
export function readList(file: string, bytes: Buffer): List {
  const rows = readTable(file, bytes);
  const { columns, start } = layoutOf(rows) ?? {};
  const body = rows.slice(start).filter(({ cells }) => !isRemark(cells));
  if (!columns || body.length === 0) {
    throw new UserError(
      'invalid_request',
      `${file} holds no tags. Each row should read like long_hair,0,4677240,"longhair".`,
    );
  }
  return columns.target === undefined ? readTags(file, body, columns) : { pairs: readPairs(file, body, columns) };
}

function layoutOf(rows: TableRow[]): { columns: Columns; start: number } | undefined {
  const top = rows.slice(0, MAX_TITLE_ROWS).map(({ cells }) => cells);
  for (const [at, cells] of top.entries()) {
    const columns = headerOf(cells);
    if (columns) return { columns, start: at + 1 };
  }
  // A header that lacks the column of names.
  if (top[0]?.slice(1, 3).some((cell) => HEADINGS.count.test(fold(cell)))) return undefined;
  const start = top.findIndex((cells) => cells.slice(1).some(Boolean) && !isRemark(cells));
  const sample = rows.slice(start, start + 100).map(({ cells }) => cells);
  if (start < 0) return undefined;
  const most = (holds: (cells: string[]) => unknown): boolean => sample.filter(holds).length * 2 >= sample.length;
  if (
    most(
      ([, second = '', third]) =>
        (categoryOf(second) && !(Number(second) > 5)) || (numberIn(second) !== undefined && third),
    )
  ) {
    return { start, columns: { name: 0, category: 1, count: 2, aliases: 3 } };
  }
  if (most(([, second = '']) => numberIn(second))) return { start, columns: { name: 0, count: 1 } };
  const isPair = ([name, target, status = '']: string[]): boolean =>
    /^\S+ \S+$/.test(`${name} ${target}`) && STATUS.test(status);
  return most(isPair) ? { start, columns: { name: 0, target: 1, status: 2 } } : undefined;
}

function headerOf(cells: string[]): Columns | undefined {
  const headings = cells.map(fold);
  const columns: Columns = {};
  for (const [column, pattern] of Object.entries(HEADINGS)) {
    const at = headings.findIndex((heading, place) => pattern.test(heading) && !Object.values(columns).includes(place));
    if (at >= 0) columns[column as keyof Columns] = at;
  }
  if (headings[0] === 'alias' && /^(?:tag|name)$/.test(headings[1] ?? ''))
    return { name: 0, target: 1, status: columns.status };
  return columns.name !== undefined && Object.keys(columns).length > 1 ? columns : undefined;
}

/** Tags may start with `#`, but have no space after it. */
function isRemark([first = '']: string[]): boolean {
  return first.startsWith('# ');
}

function readTags(file: string, rows: TableRow[], columns: Columns): List {
  const aliases: Pair[] = [];
  const tags = rows.map((row): Tag => {
    const cell = (column: keyof Columns): string => row.cells[columns[column] ?? -1] ?? '';
    const refuse = (column: keyof Columns, fix: string): UserError =>
      badLine(file, row.line, `"${truncate(cell(column), 40)}" is no ${column}. ${fix}`);
    const name = nameIn(file, row, columns.name);
    if (!cell('category') && !cell('count'))
      throw badLine(file, row.line, 'The row has no category or count. Complete or remove it.');
    const category = categoryOf(numberIn(cell('category')) ?? (cell('category') || 'general'));
    if (!category) throw refuse('category', "Use Danbooru's: 0, 1, 3, 4 or 5.");
    // Lists of quality words have a label where the count would be.
    const count = /\d/.test(cell('count')) ? numberIn(cell('count')) : 0;
    if (count === undefined) throw refuse('count', 'Write a whole number.');
    for (const alias of cell('aliases').split(','))
      if (alias.trim()) aliases.push({ name: asName(alias), target: name });
    return { name, post_count: count, category, is_deprecated: /^(?:1|t|true|y|yes)$/i.test(cell('deprecated')) };
  });
  return { tags, aliases };
}

function readPairs(file: string, rows: TableRow[], columns: Columns): Ruling[] {
  return rows.map(({ cells, line }) => {
    const cell = (column: keyof Columns): string => asName(cells[columns[column] ?? -1] ?? '');
    const [name, target, status] = [cell('name'), cell('target'), cell('status')];
    if (!STATUS.test(status))
      throw badLine(file, line, `"${truncate(status, 40)}" is no status. Use active or deleted.`);
    // No length is checked, since Danbooru's own list has old aliases beyond its limit.
    if (!name || !target) throw badLine(file, line, 'The row needs two tags. Complete or remove it.');
    return { name, target, isActive: status === 'active' || status === '' };
  });
}

function nameIn(file: string, { cells, line }: TableRow, column = 0): string {
  const name = asName(cells[column] ?? '');
  if (name && name.length <= MAX_NAME_LENGTH) return name;
  throw badLine(file, line, `A name must have 1 to ${MAX_NAME_LENGTH} characters. Correct or remove the row.`);
}

/** Counts are whole, so a separator before three digits can only group them. */
function numberIn(cell: string): number | undefined {
  const digits = GROUPED.exec(cell)?.[0].replace(/\D/g, '') ?? cell.replace(',', '.');
  const number = /^\+?\d[\d.]*(?:e\+?\d+)?$/i.test(digits) ? Number(digits) : Number.NaN;
  return Number.isSafeInteger(number) ? number : undefined;
}
