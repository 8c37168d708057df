import { inflateSync } from 'node:zlib';

export const PNG_SIGNATURE_LENGTH = 8;
export const WEBP_HEADER_LENGTH = 12;
export const MAX_TEXT_BYTES = 4 * 2 ** 20;
/** ComfyUI keeps an animated PNG's recipe in `comf`, which is laid out like `tEXt`. */
export const PNG_TEXT_TYPES = ['tEXt', 'zTXt', 'iTXt', 'comf'];
const JPEG_SCAN = 0xda;

/** One piece of a file: `data` is its content, and `whole` has its header and padding too. */
export interface Chunk<Type = string> {
  type: Type;
  data: Buffer;
  whole: Buffer;
}

export type Container = 'png' | 'jpeg' | 'webp';

export function containerOf(bytes: Buffer): Container | undefined {
  const head = bytes.toString('latin1', 0, WEBP_HEADER_LENGTH);
  if (head.startsWith('\x89PNG')) return 'png';
  if (head.startsWith('\xff\xd8\xff')) return 'jpeg';
  return head.startsWith('RIFF') && head.endsWith('WEBP') ? 'webp' : undefined;
}

export function* pngChunks(png: Buffer): Generator<Chunk> {
  for (let at = PNG_SIGNATURE_LENGTH, type = ''; at + 12 <= png.length && type !== 'IEND'; ) {
    const end = at + 12 + png.readUInt32BE(at);
    type = png.toString('latin1', at + 4, at + 8);
    yield { type, data: png.subarray(at + 8, end - 4), whole: png.subarray(at, end) };
    at = end;
  }
}

/** Undefined for a chunk that is not text, is damaged, or inflates beyond the limit. */
export function pngText({ type, data }: Chunk): { key: string; body: Buffer } | undefined {
  const keyEnd = PNG_TEXT_TYPES.includes(type) ? data.indexOf(0) : -1;
  if (keyEnd < 1) return undefined;
  const key = data.toString('latin1', 0, keyEnd);
  const inflate = (bytes: Buffer): Buffer => inflateSync(bytes, { maxOutputLength: MAX_TEXT_BYTES });
  try {
    if (type === 'zTXt') return { key, body: inflate(data.subarray(keyEnd + 2)) };
    if (type !== 'iTXt') return { key, body: data.subarray(keyEnd + 1) };
    // Two flags, a language and a translated key come first.
    const body = data.subarray(data.indexOf(0, data.indexOf(0, keyEnd + 3) + 1) + 1);
    return { key, body: data[keyEnd + 1] ? inflate(body) : body };
  } catch {
    return undefined;
  }
}

export function* webpChunks(webp: Buffer): Generator<Chunk> {
  for (let at = WEBP_HEADER_LENGTH; at + 8 <= webp.length; ) {
    const size = webp.readUInt32LE(at + 4);
    const whole = webp.subarray(at, at + 8 + size + (size % 2));
    yield { type: whole.toString('latin1', 0, 4), data: whole.subarray(8, 8 + size), whole };
    at += whole.length;
  }
}

/** The segments between the start marker and the pixels. The type is the marker. */
export function* jpegSegments(jpeg: Buffer): Generator<Chunk<number>> {
  for (let at = 2; at + 4 <= jpeg.length && jpeg[at] === 0xff && jpeg[at + 1] !== JPEG_SCAN; ) {
    const type = jpeg.readUInt8(at + 1);
    // A marker may be padded with more 0xff.
    const whole = jpeg.subarray(at, type === 0xff ? at + 1 : at + 2 + jpeg.readUInt16BE(at + 2));
    yield { type, data: whole.subarray(4), whole };
    at += whole.length;
  }
}
