import { gunzipSync } from 'node:zlib';
import { type Container, MAX_TEXT_BYTES } from './containers.js';
import { decodeBytes } from './exif.js';
import { topOfFirstColumn } from './png-column.js';

const MAX_PIXELS = 40e6;
const MAGIC_LENGTH = 15;
/** The magic word, and then the length of the text in bits. */
const HEADER_BITS = (MAGIC_LENGTH + 4) * 8;
/** How every magic word begins: `st`. */
const FIRST_BITS = '0111001101110100';
const PNG_COLOUR = { at: 25, rgb: 2, rgba: 6 };
const IN_ALPHA = { magic: /^stealth_png(?:info|comp)$/, channels: [3] };
const IN_COLOUR = { magic: /^stealth_rgb(?:info|comp)$/, channels: [0, 1, 2] };

type Hiding = typeof IN_ALPHA;

/**
 * Text hidden in the lowest bits of the pixels, column by column. The header lies in the first rows, so a PNG without
 * one is never decoded further. Rejects when the pixels are damaged or too many.
 */
export async function stealthText(bytes: Buffer, container: Container): Promise<string | undefined> {
  const hidings = await hidingsOf(bytes, container);
  if (hidings.length === 0) return undefined;
  const { default: sharp } = await import('sharp');
  const opened = (): ReturnType<typeof sharp> =>
    sharp(bytes, { ignoreIcc: true, failOn: 'error', limitInputPixels: MAX_PIXELS });
  const { width, height } = await opened().metadata();

  async function read({ channels }: Hiding, bits: number): Promise<Buffer> {
    const pixels = Math.ceil(bits / channels.length);
    const area = { left: 0, top: 0, width: Math.ceil(pixels / height), height: Math.min(pixels, height) };
    const hidden = Buffer.alloc(Math.ceil(bits / 8));
    if (area.width > width) return hidden;
    const { data, info } = await opened().extract(area).raw().toBuffer({ resolveWithObject: true });
    for (let bit = 0; bit < bits; bit++) {
      const pixel = Math.floor(bit / channels.length);
      const place = ((pixel % height) * area.width + Math.floor(pixel / height)) * info.channels;
      const level = data[place + (channels[bit % channels.length] ?? 0)] ?? 0;
      hidden[bit >> 3] = (hidden[bit >> 3] ?? 0) | ((level & 1) << (7 - (bit % 8)));
    }
    return hidden;
  }

  for (const hiding of hidings) {
    const header = await read(hiding, HEADER_BITS);
    const magic = header.toString('latin1', 0, MAGIC_LENGTH);
    const bits = header.readUInt32BE(MAGIC_LENGTH);
    if (!hiding.magic.test(magic) || bits > MAX_TEXT_BYTES * 8) continue;
    const body = (await read(hiding, HEADER_BITS + bits)).subarray(HEADER_BITS / 8);
    return decodeBytes(magic.endsWith('comp') ? gunzipSync(body, { maxOutputLength: MAX_TEXT_BYTES }) : body);
  }
  return undefined;
}

/** The ways in which this picture may hide text, as far as can be told without a decoder. */
async function hidingsOf(bytes: Buffer, container: Container): Promise<Hiding[]> {
  if (container === 'webp') return webpHasAlpha(bytes) ? [IN_ALPHA] : [];
  const colour = container === 'png' ? bytes[PNG_COLOUR.at] : undefined;
  if (colour !== PNG_COLOUR.rgb && colour !== PNG_COLOUR.rgba) return [];
  const hasAlpha = colour === PNG_COLOUR.rgba;
  const pixels = await topOfFirstColumn(bytes, hasAlpha ? 4 : 3, Math.ceil(FIRST_BITS.length / (hasAlpha ? 1 : 3)));
  return (hasAlpha ? [IN_ALPHA, IN_COLOUR] : [IN_COLOUR]).filter(({ channels }) => {
    const bits = pixels?.flatMap((pixel) => channels.map((channel) => (pixel[channel] ?? 0) & 1));
    return bits?.join('').startsWith(FIRST_BITS) ?? true;
  });
}

/** The extended and the lossless header each have a flag for it. */
function webpHasAlpha(webp: Buffer): boolean {
  const type = webp.toString('latin1', 12, 16);
  const flags = type === 'VP8X' ? webp[20] : type === 'VP8L' ? webp[24] : 0;
  return ((flags ?? 0) & 0x10) !== 0;
}
