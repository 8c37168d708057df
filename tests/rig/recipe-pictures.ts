import { crc32, deflateSync, gzipSync } from 'node:zlib';
import sharp from 'sharp';

type ByteOrder = 'BE' | 'LE';
type TextChunk = 'tEXt' | 'zTXt' | 'iTXt' | 'compressed iTXt' | 'comf';

export const EXIF_TAGS = { description: 0x010e, make: 0x010f, model: 0x0110, software: 0x0131 };

function integer(value: number, length: number, order: ByteOrder = 'BE') {
  const bytes = Buffer.alloc(length);
  bytes[`writeUInt${order}`](value, 0, length);
  return bytes;
}

const joined = (...parts: (Buffer | string)[]) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part)));

export function pngChunk(type: string, data: Buffer) {
  const body = joined(type, data);
  return joined(integer(data.length, 4), body, integer(crc32(body), 4));
}

function textChunk(type: TextChunk, key: string, text: string | Buffer) {
  if (type === 'zTXt') return pngChunk(type, joined(key, '\0\0', deflateSync(text)));
  if (type === 'iTXt') return pngChunk(type, joined(key, '\0\0\0en\0\0', text));
  if (type === 'compressed iTXt') return pngChunk('iTXt', joined(key, '\0\x01\0\0\0', deflateSync(text)));
  return pngChunk(type, joined(key, '\0', text));
}

/** A grey PNG with these text chunks. A value that is not text is written as JSON. */
export function pngWith(texts: Record<string, unknown>, { type = 'tEXt' as TextChunk, afterPixels = false } = {}) {
  const side = 8;
  const chunks = Object.entries(texts).map(([key, value]) =>
    textChunk(type, key, typeof value === 'string' || Buffer.isBuffer(value) ? value : JSON.stringify(value)),
  );
  const row = joined('\0', Buffer.alloc(side * 3, 128));
  const pixels = pngChunk('IDAT', deflateSync(Buffer.concat(Array(side).fill(row))));
  return joined(
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    pngChunk('IHDR', joined(integer(side, 4), integer(side, 4), '\x08\x02\0\0\0')),
    ...(afterPixels ? [pixels, ...chunks] : [...chunks, pixels]),
    pngChunk('IEND', Buffer.alloc(0)),
  );
}

/** A1111's text. `settings` add to the usual ones or replace them, and `undefined` takes one out. */
export function parametersText(
  positive = 'a lighthouse at dusk',
  negative = 'blurry',
  settings: Record<string, string | number | undefined> = {},
) {
  const usual = { Steps: 20, Sampler: 'Euler a', 'CFG scale': 6.5, Seed: 1234, Size: '512x768', Model: 'harbour' };
  const pairs = Object.entries({ ...usual, ...settings }).filter(([, value]) => value !== undefined);
  return `${positive}\nNegative prompt: ${negative}\n${pairs.map((pair) => pair.join(': ')).join(', ')}`;
}

export function a1111Png(...text: Parameters<typeof parametersText>) {
  return pngWith({ parameters: parametersText(...text) });
}

export interface Exif {
  comment?: string;
  encoding?: 'UTF-16BE' | 'UTF-16LE' | 'ASCII' | 'unlabelled';
  order?: ByteOrder;
  /** Text fields of the main directory, by tag. */
  tags?: Record<number, string>;
}

/** The TIFF structure that every container keeps EXIF in. */
export function exifBlock({ comment, encoding = 'UTF-16BE', order = 'BE', tags = {} }: Exif) {
  const int = (value: number, length: number) => integer(value, length, order);
  const directory = (start: number, entries: [tag: number, type: number, value: Buffer][]) => {
    let free = start + 6 + 12 * entries.length;
    const rows = entries.map(([tag, type, value]) => {
      const place = value.length > 4 ? int(free, 4) : Buffer.concat([value], 4);
      if (value.length > 4) free += value.length;
      return joined(int(tag, 2), int(type, 2), int(type === 4 ? 1 : value.length, 4), place);
    });
    const values = entries.map(([, , value]) => value).filter(({ length }) => length > 4);
    return joined(int(entries.length, 2), ...rows, int(0, 4), ...values);
  };
  const wide = Buffer.from(comment ?? '', 'utf16le');
  const labelled = {
    'UTF-16LE': joined('UNICODE\0', wide),
    'UTF-16BE': joined('UNICODE\0', Buffer.from(wide).swap16()),
    ASCII: joined('ASCII\0\0\0', comment ?? ''),
    unlabelled: joined(comment ?? '', '\0'),
  }[encoding];
  const inner = directory(8, comment === undefined ? [] : [[0x9286, 7, labelled]]);
  const texts = Object.entries(tags).map(([tag, text]): [number, number, Buffer] => [+tag, 2, joined(text, '\0')]);
  const main = directory(8 + inner.length, [...texts, [0x8769, 4, int(8, 4)]]);
  return joined(order === 'BE' ? 'MM' : 'II', int(42, 2), int(8 + inner.length, 4), inner, main);
}

const grey = () => sharp({ create: { width: 8, height: 8, channels: 3, background: 'grey' } });

/** A grey JPEG with EXIF or, given text, a comment segment. */
export async function jpegWith(metadata: Exif | string) {
  const jpeg = await grey().jpeg().toBuffer();
  const [marker, data] =
    typeof metadata === 'string' ? [0xfffe, joined(metadata)] : [0xffe1, joined('Exif\0\0', exifBlock(metadata))];
  return joined(jpeg.subarray(0, 2), integer(marker, 2), integer(data.length + 2, 2), data, jpeg.subarray(2));
}

export async function webpWith(exif: Exif, { prefix = '' } = {}) {
  const chunk = (type: string, data: Buffer) =>
    joined(type, integer(data.length, 4, 'LE'), data, Buffer.alloc(data.length % 2));
  const header = chunk('VP8X', joined('\x08\0\0\0', integer(7, 3, 'LE'), integer(7, 3, 'LE')));
  const pixels = (await grey().webp().toBuffer()).subarray(12);
  return chunk('RIFF', joined('WEBP', header, pixels, chunk('EXIF', joined(prefix, exifBlock(exif)))));
}

/** A picture with no metadata, and the text in the lowest bits of its pixels, column by column. */
export function stealthPicture(
  text: string,
  { compressed = false, inAlpha = true, width = 96, height = 64, format = 'png' as 'png' | 'webp' } = {},
) {
  const body = compressed ? gzipSync(text) : Buffer.from(text);
  const magic = `stealth_${inAlpha ? 'png' : 'rgb'}${compressed ? 'comp' : 'info'}`;
  const message = joined(magic, integer(body.length * 8, 4), body);
  const channels = inAlpha ? 4 : 3;
  const pixels = Buffer.alloc(width * height * channels, 254);
  for (let bit = 0; bit < message.length * 8; bit++) {
    const pixel = inAlpha ? bit : Math.floor(bit / 3);
    const at = ((pixel % height) * width + Math.floor(pixel / height)) * channels + (inAlpha ? 3 : bit % 3);
    pixels[at] = 254 | ((message.readUInt8(bit >> 3) >> (7 - (bit % 8))) & 1);
  }
  const picture = sharp(pixels, { raw: { width, height, channels } });
  return (format === 'png' ? picture.png({ adaptiveFiltering: true }) : picture.webp({ lossless: true })).toBuffer();
}
