import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { MemberData } from './export.js';

type Entry = [table: string, row: Record<string, unknown>];

/** One JSON file, compressed if it must be, and split if it still must be. Each part is a whole document. */
export async function exportFiles(exported: MemberData, maxBytes: number): Promise<{ name: string; bytes: Buffer }[]> {
  const plain = Buffer.from(JSON.stringify(exported, null, 2));
  if (plain.length <= maxBytes) return [{ name: 'mydata.json', bytes: plain }];

  async function pack(entries: Entry[]): Promise<Buffer[]> {
    const data: MemberData['data'] = {};
    for (const [table, row] of entries) {
      data[table] ??= [];
      data[table].push(row);
    }
    const bytes = await promisify(gzip)(JSON.stringify({ ...exported, data }));
    if (bytes.length <= maxBytes || entries.length < 2) return [bytes];
    const half = entries.length >> 1;
    return [...(await pack(entries.slice(0, half))), ...(await pack(entries.slice(half)))];
  }

  const parts = await pack(
    Object.entries(exported.data).flatMap(([table, rows]) => rows.map((row): Entry => [table, row])),
  );
  const suffix = (index: number): string => (parts.length > 1 ? `-${index + 1}-of-${parts.length}` : '');
  return parts.map((bytes, index) => ({ name: `mydata${suffix(index)}.json.gz`, bytes }));
}
