import { crc32, inflateSync } from 'node:zlib';
import { withoutLocalPaths } from '../local-paths.js';

const SIGNATURE_LENGTH = 8;
const MAX_INFLATED = 4 * 1024 * 1024;
/** ComfyUI keeps an animated PNG's recipe in `comf`, which is laid out like `tEXt`. */
const METADATA = new Set(['tEXt', 'zTXt', 'iTXt', 'comf', 'eXIf']);

interface Chunk {
  type: string;
  data: Buffer;
  whole: Buffer;
}

export function cleanPng(png: Buffer, keepsRecipe: boolean): Buffer {
  const parts = [png.subarray(0, SIGNATURE_LENGTH)];
  for (const chunk of chunksOf(png)) {
    if (!METADATA.has(chunk.type)) parts.push(chunk.whole);
    else if (keepsRecipe) parts.push(...rewritten(chunk));
  }
  return Buffer.concat(parts);
}

/** The graph that ComfyUI wrote into a PNG. */
export function graphInPng(png: Buffer): string | undefined {
  return chunksOf(png)
    .map(textOf)
    .find((entry) => entry?.key === 'prompt')?.text;
}

function chunksOf(png: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = SIGNATURE_LENGTH; at + 12 <= png.length && chunks.at(-1)?.type !== 'IEND'; ) {
    const end = at + 12 + png.readUInt32BE(at);
    const type = png.toString('latin1', at + 4, at + 8);
    chunks.push({ type, data: png.subarray(at + 8, end - 4), whole: png.subarray(at, end) });
    at = end;
  }
  return chunks;
}

/** Undefined for what is not text or cannot be read, and so cannot be checked. */
function textOf({ type, data }: Chunk): { key: string; text: string } | undefined {
  const keyEnd = METADATA.has(type) && type !== 'eXIf' ? data.indexOf(0) : -1;
  if (keyEnd < 1) return undefined;
  const key = data.toString('latin1', 0, keyEnd);
  const inflate = (bytes: Buffer): Buffer => inflateSync(bytes, { maxOutputLength: MAX_INFLATED });
  try {
    if (type === 'zTXt') return { key, text: inflate(data.subarray(keyEnd + 2)).toString('latin1') };
    if (type !== 'iTXt') return { key, text: data.toString('latin1', keyEnd + 1) };
    // Two flags, a language and a translated key come first.
    const body = data.subarray(data.indexOf(0, data.indexOf(0, keyEnd + 3) + 1) + 1);
    return { key, text: (data[keyEnd + 1] ? inflate(body) : body).toString() };
  } catch {
    return undefined;
  }
}

function rewritten(chunk: Chunk): Buffer[] {
  const entry = textOf(chunk);
  if (!entry) return [];
  const text = withoutLocalPaths(entry.text);
  if (text === entry.text) return [chunk.whole];
  const body =
    chunk.type === 'iTXt'
      ? Buffer.concat([Buffer.from(`iTXt${entry.key}\0\0\0\0\0`, 'latin1'), Buffer.from(text)])
      : Buffer.from(`${chunk.type === 'comf' ? 'comf' : 'tEXt'}${entry.key}\0${text}`, 'latin1');
  return [uint32(body.length - 4), body, uint32(crc32(body))];
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
