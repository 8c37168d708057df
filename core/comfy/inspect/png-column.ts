import { constants, createInflate } from 'node:zlib';
import { pngChunks } from './containers.js';

const HEADER = { width: 16, depth: 24, interlace: 28 };
const MAX_WIDTH = 32_768;
const MAX_CHUNKS = 1000;
/** Room for the tables of the compression, and for pixels that it makes larger. */
const SLACK_BYTES = 4096;
/** With nothing to its left, a filter adds this share of the pixel above: none, sub, up, average, Paeth. */
const SHARE_OF_ABOVE = [0, 0, 1, 0.5, 1];

/**
 * The leftmost pixel of a PNG's first rows, at a fraction of a decoder's cost. Undefined where it takes a decoder:
 * with 16 bits, interlacing or too few rows. Rejects when the pixels are damaged.
 */
export async function topOfFirstColumn(png: Buffer, channels: number, rows: number): Promise<number[][] | undefined> {
  if (png[HEADER.depth] !== 8 || png[HEADER.interlace] !== 0) return undefined;
  const width = png.readUInt32BE(HEADER.width);
  const stride = 1 + width * channels;
  const filtered = width <= MAX_WIDTH ? await inflateStart(png, rows * stride) : undefined;
  if (!filtered) return undefined;
  let pixel: number[] = [];
  return Array.from({ length: rows }, (_, row) => {
    const [filter = 0, ...levels] = filtered.subarray(row * stride, row * stride + 1 + channels);
    pixel = levels.map((level, at) => (level + Math.floor((pixel[at] ?? 0) * (SHARE_OF_ABOVE[filter] ?? 0))) & 0xff);
    return pixel;
  });
}

async function inflateStart(png: Buffer, length: number): Promise<Buffer | undefined> {
  const parts: Buffer[] = [];
  let missing = 2 * length + SLACK_BYTES;
  let walked = 0;
  for (const { type, data } of pngChunks(png)) {
    if (type === 'IDAT') {
      parts.push(data.subarray(0, missing));
      missing -= data.length;
    }
    if (missing <= 0 || ++walked >= MAX_CHUNKS) break;
  }
  // The first piece fills the buffer unless the picture ends sooner, and returning stops the stream.
  const stream = createInflate({
    chunkSize: Math.max(length, constants.Z_MIN_CHUNK),
    finishFlush: constants.Z_SYNC_FLUSH,
  });
  for await (const piece of stream.end(Buffer.concat(parts))) return piece.length >= length ? piece : undefined;
  return undefined;
}
