import { jpegSegments, WEBP_HEADER_LENGTH, webpChunks } from '../../../comfy/inspect/containers.js';
import { blankLocalPaths } from '../local-paths.js';

/** Each metadata chunk of a WebP, with the bit that announces it in the header. */
const WEBP_FLAGS: Record<string, number> = { EXIF: 0x08, 'XMP ': 0x04 };
/** EXIF and XMP, IPTC, and the comment. The other segments say how to show the picture. */
const JPEG_METADATA = [0xe1, 0xed, 0xfe];
const GIF = { extension: 0x21, comment: 0xfe, frame: 0x2c };

export function cleanWebp(webp: Buffer, keepsRecipe: boolean): Buffer {
  const parts = [webp.subarray(0, WEBP_HEADER_LENGTH)];
  let dropped = 0;
  for (const { type, whole } of webpChunks(webp)) {
    const flag = WEBP_FLAGS[type];
    const kept = flag ? cleanBlock(whole, 8, keepsRecipe) : [whole];
    if (flag && kept.length === 0) dropped |= flag;
    parts.push(...kept);
  }
  const cleaned = Buffer.concat(parts);
  cleaned.writeUInt32LE(cleaned.length - 8, 4);
  if (cleaned.toString('latin1', 12, 16) === 'VP8X') cleaned[20] = (cleaned[20] ?? 0) & ~dropped;
  return cleaned;
}

export function cleanJpeg(jpeg: Buffer, keepsRecipe: boolean): Buffer {
  const parts = [jpeg.subarray(0, 2)];
  let at = 2;
  for (const { type, whole } of jpegSegments(jpeg)) {
    parts.push(...(JPEG_METADATA.includes(type) ? cleanBlock(whole, 4, keepsRecipe) : [whole]));
    at += whole.length;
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
