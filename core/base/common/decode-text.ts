import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

/** Turns a text file into a string with LF line ends, whichever way an editor saved it. */
export function decodeText(bytes: Buffer): string {
  return iconv.decode(bytes, detectEncoding(bytes)).replace(/\r\n?/g, '\n');
}

function detectEncoding(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252' {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Text has no NUL characters, so zero bytes are halves of UTF-16 units, and their place gives the byte order.
  const head = bytes.subarray(0, 256);
  const firstZero = head.indexOf(0);
  const hasSeveralZeros = head.lastIndexOf(0) > firstZero;
  if (hasSeveralZeros && bytes.length % 2 === 0) return firstZero % 2 === 1 ? 'utf-16le' : 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}
