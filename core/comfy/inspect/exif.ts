import { isUtf8 } from 'node:buffer';
import { MAX_TEXT_BYTES } from './containers.js';

const EXIF_DIRECTORY = 0x8769;
const USER_COMMENT = 0x9286;
/** Model, Make and ImageDescription, which savers borrow for their text. */
const TEXT_TAGS = [0x0110, 0x010f, 0x010e];
const ENTRY_LENGTH = 12;
const LABEL_LENGTH = 8;

/** UTF-8 where it is valid, whatever the format prescribes, and without the NULs that end it. */
export function decodeBytes(bytes: Buffer): string {
  if (bytes.length > MAX_TEXT_BYTES) return '';
  const mark = bytes.toString('hex', 0, 2);
  if (mark === 'fffe' || mark === 'feff') return decodeUtf16(bytes, mark === 'feff');
  return withoutPadding(bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1'));
}

/** The user comment, and then the other texts that may hold a recipe. */
export function exifTexts(block: Buffer): string[] {
  const tiff = block.toString('latin1', 0, 6) === 'Exif\0\0' ? block.subarray(6) : block;
  const order = tiff.toString('latin1', 0, 2) === 'II' ? 'LE' : 'BE';
  const integer = (at: number, length: number): number =>
    at + length <= tiff.length ? tiff[`readUInt${order}`](at, length) : 0;

  /** Where each tag's entry begins. */
  function directory(start: number): Map<number, number> {
    const length = start > 0 ? integer(start, 2) : 0;
    const places = Array.from({ length }, (_, index) => start + 2 + index * ENTRY_LENGTH);
    return new Map(places.map((at) => [integer(at, 2), at]));
  }

  function contentAt(entry: number | undefined): Buffer {
    if (entry === undefined) return Buffer.alloc(0);
    const length = integer(entry + 4, 4);
    const start = length > 4 ? integer(entry + 8, 4) : entry + 8;
    return tiff.subarray(start, start + length);
  }

  const main = directory(integer(4, 4));
  const pointer = main.get(EXIF_DIRECTORY);
  const inner = directory(pointer === undefined ? 0 : integer(pointer + 8, 4));
  return [
    decodeComment(contentAt(inner.get(USER_COMMENT) ?? main.get(USER_COMMENT))),
    ...TEXT_TAGS.map((tag) => decodeBytes(contentAt(main.get(tag)))),
  ];
}

function decodeComment(comment: Buffer): string {
  const label = comment.toString('latin1', 0, LABEL_LENGTH);
  const body = comment.subarray(LABEL_LENGTH);
  if (label !== 'UNICODE\0') return decodeBytes(/^(?:ASCII)?\0+$/.test(label) ? body : comment);
  if (body.length > MAX_TEXT_BYTES) return '';
  // The text's byte order is not the file's. Settings are ASCII, so most zero bytes are high halves.
  let lead = 0;
  for (let at = 0; at + 1 < body.length; at += 2) lead += Number(body[at] === 0) - Number(body[at + 1] === 0);
  return Math.abs(lead) <= 1 ? decodeBytes(body) : decodeUtf16(body, lead > 0);
}

function decodeUtf16(body: Buffer, isBigEndian: boolean): string {
  const units = body.subarray(0, body.length - (body.length % 2));
  return withoutPadding((isBigEndian ? Buffer.from(units).swap16() : units).toString('utf16le'));
}

function withoutPadding(text: string): string {
  let end = text.length;
  while (text[end - 1] === '\0') end--;
  return text.slice(text.startsWith('\ufeff') ? 1 : 0, end);
}
