import { buffer } from 'node:stream/consumers';
import { constants, crc32, createDeflate } from 'node:zlib';

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const EIGHT_BIT_RGB = Buffer.from([8, 2, 0, 0, 0]);

export function uint32(value) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

const chunk = (type, data) => [uint32(data.length), Buffer.from(type), data, uint32(crc32(data, crc32(type)))];

/** Compressing noise would cost a benchmark tens of milliseconds a job and save nothing, so it is stored. */
async function deflateRows(smoothRows, noisyRows) {
  const deflate = createDeflate({ level: 1, chunkSize: 1 << 18 });
  const output = buffer(deflate);
  deflate.write(smoothRows);
  await new Promise((resolve) => deflate.params(0, constants.Z_DEFAULT_STRATEGY, resolve));
  deflate.end(noisyRows);
  return output;
}

/** A PNG from rows that already start with their filter byte. Padding makes up what pixels cannot of `leastBytes`. */
export async function encodePng({ width, height, smoothRows, noisyRows, texts, leastBytes }) {
  const pixels = await deflateRows(smoothRows, noisyRows);
  const padding = leastBytes - pixels.length;
  return Buffer.concat([
    SIGNATURE,
    ...chunk('IHDR', Buffer.concat([uint32(width), uint32(height), EIGHT_BIT_RGB])),
    ...Object.entries(texts).flatMap(([key, text]) => chunk('tEXt', Buffer.from(`${key}\0${text}`, 'latin1'))),
    ...chunk('IDAT', pixels),
    ...(padding > 0 ? chunk('paDd', Buffer.alloc(padding)) : []),
    ...chunk('IEND', Buffer.alloc(0)),
  ]);
}
