import sharp from 'sharp';

const EXIF_FLAG = 0x08;
const FIRST_CHUNK = 12;
/** Big-endian TIFF: a directory that points to a second one at byte 26, up to the length of its one UserComment. */
const TIFF_START = '4d4d002a00000008 0001 8769 0004 00000001 0000001a 00000000 0001 9286 0007';
/** The comment lies at byte 44, and no directory follows. */
const TIFF_END = '0000002c 00000000';

/** Adds an EXIF UserComment to a WebP that has no metadata, without encoding its pixels again. */
export async function withComment(webp: Buffer, text: string): Promise<Buffer> {
  const hex = (digits: string): Buffer => Buffer.from(digits.replaceAll(' ', ''), 'hex');
  const comment = Buffer.concat([Buffer.from('UNICODE\0'), Buffer.from(text, 'utf16le').swap16()]);
  const exif = Buffer.concat([hex(TIFF_START + comment.length.toString(16).padStart(8, '0') + TIFF_END), comment]);
  const isExtended = webp.toString('latin1', FIRST_CHUNK, FIRST_CHUNK + 4) === 'VP8X';
  const chunks = Buffer.concat([...(isExtended ? [] : [await extendedHeader(webp)]), webp.subarray(FIRST_CHUNK)]);
  chunks.writeUInt8(chunks.readUInt8(8) | EXIF_FLAG, 8);
  return chunk('RIFF', Buffer.concat([Buffer.from('WEBP'), chunks, chunk('EXIF', exif)]));
}

async function extendedHeader(webp: Buffer): Promise<Buffer> {
  const { width, height } = await sharp(webp).metadata();
  const header = Buffer.alloc(10);
  header.writeUIntLE(width - 1, 4, 3);
  header.writeUIntLE(height - 1, 7, 3);
  return chunk('VP8X', header);
}

/** Every body here has an even length, so none needs padding. */
function chunk(type: string, body: Buffer): Buffer {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(body.length);
  return Buffer.concat([Buffer.from(type), length, body]);
}
