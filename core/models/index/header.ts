import { closeSync, openSync, readSync } from 'node:fs';
import { readGguf } from './gguf.js';
import { factsOfMetadata } from './header-metadata.js';
import type { HeaderFacts } from './records.js';
import { parseSafetensorsHeader } from './safetensors.js';

const MAX_HEADER_BYTES = 64 * 2 ** 20;
const GGUF_TABLE_BYTES = [2 ** 18, 2 ** 24];
const LENGTH_BYTES = 8;
const AGAIN = 'Download it again.';

type Read = (start: number, length: number) => Buffer;

export function isSafetensors(path: string): boolean {
  return /\.(?:safetensors|sft)$/i.test(path);
}

/** Reads no weights, and never unpickles anything. Throws only when the file cannot be opened or read. */
export function readHeader(path: string, size: number): HeaderFacts {
  if (size === 0) return { broken: `The file is empty. ${AGAIN}` };
  const file = openSync(path, 'r');
  const read: Read = (start, length) => {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - start)));
    return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, start));
  };
  try {
    const start = read(0, 64);
    const text = start.toString('latin1');
    if (/^\s*<(?:!doctype|html|\?xml)/i.test(text)) return { broken: `This is a web page, not a model. ${AGAIN}` };
    if (text.startsWith('version https://git-lfs')) return { broken: 'This is a Git LFS pointer. Run git lfs pull.' };
    if (isSafetensors(path)) return safetensorsFacts(start, read, size);
    if (/\.gguf$/i.test(path)) return text.startsWith('GGUF') ? ggufFacts(read, size) : notA('GGUF');
    // PyTorch writes a zip archive, whose directory is at its end, or a bare pickle.
    if (!text.startsWith('PK')) return start[0] === 0x80 ? {} : notA('PyTorch');
    return read(Math.max(0, size - 1024), 1024).includes('PK\x05\x06') ? {} : cutShort(size);
  } finally {
    closeSync(file);
  }
}

function safetensorsFacts(start: Buffer, read: Read, size: number): HeaderFacts {
  if (start.toString('latin1', LENGTH_BYTES, LENGTH_BYTES + 1) !== '{') return notA('safetensors');
  const length = Number(start.readBigUInt64LE());
  if (length > MAX_HEADER_BYTES) return { broken: `Its header claims more than 64 MB, which is the limit. ${AGAIN}` };
  if (LENGTH_BYTES + length > size) return cutShort(size);
  const header = parseSafetensorsHeader(read(LENGTH_BYTES, length));
  if (!header) return { broken: `Its header is damaged. ${AGAIN}` };
  if (header.count === 0) return { broken: `It holds no tensors. ${AGAIN}` };
  return {
    ...factsOfMetadata(header.metadata),
    ...header.shows,
    ...(LENGTH_BYTES + length + header.dataLength > size && cutShort(size)),
  };
}

function ggufFacts(read: Read, size: number): HeaderFacts {
  for (const length of GGUF_TABLE_BYTES) {
    try {
      const { leastSize, ...shows } = readGguf(read(0, length));
      return { ...shows, ...(leastSize > size && cutShort(size)) };
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  return { broken: `Its header is damaged or cut short. ${AGAIN}` };
}

function notA(format: string): HeaderFacts {
  return { broken: `This is not a ${format} file. ${AGAIN}` };
}

function cutShort(size: number): HeaderFacts {
  return { broken: `The file is cut short, at ${size} bytes. ${AGAIN}` };
}
