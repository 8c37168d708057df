import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGzip } from 'node:zlib';
import { createPacer } from '../../base/common/pace.js';
import type { MemberData } from './export.js';

const CHUNK_LENGTH = 64 * 1024;

/** One JSON file, compressed if it must be, and split if it still must be. Each part is a whole document. */
export async function exportFiles(exported: MemberData, maxBytes: number): Promise<{ name: string; bytes: Buffer }[]> {
  const plain = await gather(jsonOf(exported, 2), maxBytes);
  if (plain) return [{ name: 'mydata.json', bytes: plain }];

  async function pack(first: number, count: number): Promise<Buffer[]> {
    const bytes = await buffer(jsonOf(rowsOf(exported, first, count)).pipe(createGzip()));
    if (bytes.length <= maxBytes || count < 2) return [bytes];
    const half = count >> 1;
    return [...(await pack(first, half)), ...(await pack(first + half, count - half))];
  }

  const parts = await pack(0, Object.values(exported.data).flat().length);
  const suffix = (index: number): string => (parts.length > 1 ? `-${index + 1}-of-${parts.length}` : '');
  return parts.map((bytes, index) => ({ name: `mydata${suffix(index)}.json.gz`, bytes }));
}

/** Written a row at a time, because one `JSON.stringify` of a large export would hold up everybody else. */
export function jsonOf({ data, ...heading }: MemberData, indent = 0): Readable {
  async function* chunks(): AsyncGenerator<Buffer> {
    const pace = createPacer();
    let text = `${JSON.stringify(heading).slice(0, -1)},"data":{`;
    for (const [tableIndex, [table, rows]] of Object.entries(data).entries()) {
      text += `${tableIndex > 0 ? ',' : ''}\n${JSON.stringify(table)}:[`;
      for (const [index, row] of rows.entries()) {
        text += `${index > 0 ? ',' : ''}\n${JSON.stringify(row, null, indent)}`;
        if (text.length < CHUNK_LENGTH) continue;
        yield Buffer.from(text);
        text = '';
        await pace();
      }
      text += '\n]';
    }
    yield Buffer.from(`${text}}}\n`);
  }
  return Readable.from(chunks());
}

/** Undefined when there is more than `maxBytes`. */
async function gather(chunks: AsyncIterable<Buffer>, maxBytes: number): Promise<Buffer | undefined> {
  const gathered: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > maxBytes) return undefined;
    gathered.push(chunk);
  }
  return Buffer.concat(gathered);
}

/** Rows are counted on through all the tables. */
function rowsOf(exported: MemberData, first: number, count: number): MemberData {
  const data: MemberData['data'] = {};
  let passed = 0;
  for (const [table, rows] of Object.entries(exported.data)) {
    const taken = rows.slice(Math.max(first - passed, 0), Math.max(first + count - passed, 0));
    if (taken.length > 0) data[table] = taken;
    passed += rows.length;
  }
  return { ...exported, data };
}
