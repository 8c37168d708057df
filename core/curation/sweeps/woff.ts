import { inflateSync } from 'node:zlib';

const WOFF = { header: 44, entry: 20 };
const SFNT = { header: 12, entry: 16 };

/** The plain font inside a WOFF file, which is the same tables, each compressed. sharp reads only the plain kind. */
export function unwrapWoff(woff: Buffer): Buffer {
  const count = woff.readUInt16BE(12);
  const head = Buffer.alloc(SFNT.header + count * SFNT.entry);
  woff.copy(head, 0, 4, 8);
  head.writeUInt16BE(count, 4);
  const parts = [head];
  let offset = head.length;
  for (let index = 0; index < count; index++) {
    const field = (at: number): number => woff.readUInt32BE(WOFF.header + index * WOFF.entry + at * 4);
    const [tag, start, storedLength, length, checksum] = [field(0), field(1), field(2), field(3), field(4)];
    const stored = woff.subarray(start, start + storedLength);
    const table = Buffer.alloc(Math.ceil(length / 4) * 4);
    (storedLength < length ? inflateSync(stored) : stored).copy(table);
    for (const [at, value] of [tag, checksum, offset, length].entries()) {
      head.writeUInt32BE(value, SFNT.header + index * SFNT.entry + at * 4);
    }
    parts.push(table);
    offset += table.length;
  }
  return Buffer.concat(parts);
}
