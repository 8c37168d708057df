import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../base/common/decode-text.js';
import { BrokenFile } from './problem.js';

/**
 * What other encodings look like when read as Windows-1252: a run of accents and signs that no Western word has,
 * or the pairs that UTF-8 makes of an accented letter or a curly quote. No-break spaces and quotes do come in runs.
 */
const GARBLED = /[^\p{ASCII}\u00a0‘’“”«»…–—]{4}|Ã[\u00a0-\u00bf]|â€/u;

/** As `decodeText`, but throws `BrokenFile` where that would hand back nonsense. */
export function decodeFile(bytes: Buffer): string {
  const decoded = decodeText(bytes);
  // `copy a+b` on Windows ends a file with Ctrl-Z.
  const text = decoded.endsWith('\x1a') ? decoded.slice(0, -1) : decoded;
  refuseAt(text, text.indexOf('\0'), 'The file is not text. Save it as UTF-8.');
  if (isLegacyEncoded(bytes)) {
    refuseAt(text, text.search(GARBLED), 'The file is in an unknown or mixed encoding. Save it as UTF-8.');
  }
  return text;
}

function isLegacyEncoded(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return false;
  const isUtf16 = bytes.includes(0) || ['fffe', 'feff'].includes(bytes.toString('hex', 0, 2));
  return !isUtf16;
}

function refuseAt(text: string, offset: number, cause: string): void {
  if (offset >= 0) throw new BrokenFile(cause, text.slice(0, offset).split('\n').length);
}
