import { blankLocalPaths } from '../local-paths.js';

/** Each metadata chunk of a WebP, with the bit that announces it in the header. */
const WEBP_FLAGS: Record<string, number> = { EXIF: 0x08, 'XMP ': 0x04 };
/** EXIF and XMP, IPTC, and the comment. The other segments say how to show the picture. */
const JPEG_METADATA = [0xe1, 0xed, 0xfe];
const JPEG_SCAN = 0xda;
const GIF = { extension: 0x21, comment: 0xfe, frame: 0x2c };

export function cleanWebp(webp: Buffer, keepsRecipe: boolean): Buffer {
  const parts = [webp.subarray(0, 12)];
  let dropped = 0;
  for (let at = 12; at + 8 <= webp.length; ) {
    const size = webp.readUInt32LE(at + 4);
    const chunk = webp.subarray(at, at + 8 + size + (size % 2));
    const flag = WEBP_FLAGS[chunk.toString('latin1', 0, 4)];
    const kept = flag ? cleanBlock(chunk, 8, keepsRecipe) : [chunk];
    if (flag && kept.length === 0) dropped |= flag;
    parts.push(...kept);
    at += chunk.length;
  }
  const cleaned = Buffer.concat(parts);
  cleaned.writeUInt32LE(cleaned.length - 8, 4);
  if (cleaned.toString('latin1', 12, 16) === 'VP8X') cleaned[20] = (cleaned[20] ?? 0) & ~dropped;
  return cleaned;
}

export function cleanJpeg(jpeg: Buffer, keepsRecipe: boolean): Buffer {
  const parts = [jpeg.subarray(0, 2)];
  let at = 2;
  while (at + 4 <= jpeg.length && jpeg[at] === 0xff && jpeg[at + 1] !== JPEG_SCAN) {
    const marker = jpeg.readUInt8(at + 1);
    // A marker may be padded with more 0xff.
    const segment = jpeg.subarray(at, marker === 0xff ? at + 1 : at + 2 + jpeg.readUInt16BE(at + 2));
    parts.push(...(JPEG_METADATA.includes(marker) ? cleanBlock(segment, 4, keepsRecipe) : [segment]));
    at += segment.length;
  }
  return Buffer.concat([...parts, jpeg.subarray(at)]);
}

export function cleanGif(gif: Buffer): Buffer {
  const paletteLength = (flags = 0): number => (flags & 0x80 ? 3 << ((flags & 7) + 1) : 0);
  let at = 13 + paletteLength(gif[10]);
  const parts = [gif.subarray(0, at)];
  while (gif[at] === GIF.extension || gif[at] === GIF.frame) {
    let end = at + (gif[at] === GIF.frame ? 11 + paletteLength(gif[at + 9]) : 2);
    while (gif[end]) end += gif.readUInt8(end) + 1;
    if (gif[at] === GIF.frame || gif[at + 1] !== GIF.comment) parts.push(gif.subarray(at, end + 1));
    at = end + 1;
  }
  return Buffer.concat([...parts, gif.subarray(at)]);
}

function cleanBlock(block: Buffer, headerLength: number, keepsRecipe: boolean): Buffer[] {
  const body = keepsRecipe && blankLocalPaths(block.subarray(headerLength));
  return body ? [block.subarray(0, headerLength), body] : [];
}
