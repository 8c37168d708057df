import { CsvError, parse } from 'csv-parse/sync';
import { decodeText } from '../../base/common/decode-text.js';
import { UserError } from '../../base/common/errors.js';

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLED_LINES = 50;
const OPEN_QUOTE = 'A quote is out of place. Put the cell in quotes, and double those inside it.';

export interface TableRow {
  line: number;
  cells: string[];
}

export function badLine(file: string, line: number, cause: string): UserError {
  return new UserError('invalid_request', `${file}:${line}: ${cause} Nothing was imported.`);
}

/** The rows of a CSV file that hold something, however it was saved. */
export function readTable(file: string, bytes: Buffer): TableRow[] {
  // Excel's `sep=;` line is emptied rather than removed, to keep the line numbers.
  const text = decodeText(bytes).replace(/^"?sep=."?$/im, '');
  if (text.includes('\0')) {
    throw new UserError('invalid_request', `${file} is neither text nor a tag database. Unpack it, or save it as CSV.`);
  }
  const rows: TableRow[] = [];
  for (const [at, written] of parseRecords(file, text).entries()) {
    // No tag spans lines, so this is a stray quote that has swallowed the rows after it.
    if (written.some((cell) => cell.includes('\n'))) throw badLine(file, at + 1, OPEN_QUOTE);
    const cells = written.map((cell) => cell.trim());
    if (cells.some(Boolean)) rows.push({ line: at + 1, cells });
  }
  return rows;
}

export function parseRecords(file: string, text: string): string[][] {
  const delimiter = delimiterOf(text);
  // Only the parser can trim around quotes, and that takes it twice as long.
  const trim = text.includes(`${delimiter} "`) || text.includes('" \n') || text.includes(`" ${delimiter}`);
  try {
    return parse(text, { delimiter, trim, record_delimiter: '\n', relax_quotes: true, relax_column_count: true });
  } catch (error) {
    if (error instanceof CsvError) throw badLine(file, Number(error.records) + 1, OPEN_QUOTE);
    throw error;
  }
}

/** The one that comes first on most lines, since the aliases hold commas whatever separates the columns. */
function delimiterOf(text: string): string {
  const firsts = text
    .split('\n', SAMPLED_LINES)
    .map((line) => /[,;\t|]/.exec(line.replace(/^(?:"[^"]*"|\S)/, ''))?.[0]);
  const votes = (delimiter: string): number => firsts.filter((first) => first === delimiter).length;
  return DELIMITERS.reduce((best, delimiter) => (votes(delimiter) > votes(best) ? delimiter : best));
}
