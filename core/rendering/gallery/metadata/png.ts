import { crc32 } from 'node:zlib';
import {
  type Chunk,
  PNG_SIGNATURE_LENGTH,
  PNG_TEXT_TYPES,
  pngChunks,
  pngText,
} from '../../../comfy/inspect/containers.js';
import { withoutLocalPaths } from '../local-paths.js';

const METADATA = new Set([...PNG_TEXT_TYPES, 'eXIf']);

export function cleanPng(png: Buffer, keepsRecipe: boolean): Buffer {
  const parts = [png.subarray(0, PNG_SIGNATURE_LENGTH)];
  for (const chunk of pngChunks(png)) {
    if (!METADATA.has(chunk.type)) parts.push(chunk.whole);
    else if (keepsRecipe) parts.push(...rewritten(chunk));
  }
  return Buffer.concat(parts);
}

/** The graph that ComfyUI wrote into a PNG, without its local paths. */
export function cleanGraphIn(png: Buffer): string | undefined {
  const graph = [...pngChunks(png)].map(textOf).find((entry) => entry?.key === 'prompt')?.text;
  return graph && withoutLocalPaths(graph);
}

/** The least that cleaning leaves of a PNG. */
export function pictureBytesIn(png: Buffer): number {
  return [...pngChunks(png)].reduce((sum, { type, whole }) => sum + (METADATA.has(type) ? 0 : whole.length), 0);
}

/** Undefined for what is not text or cannot be read, and so cannot be checked. */
function textOf(chunk: Chunk): { key: string; text: string } | undefined {
  const entry = pngText(chunk);
  return entry && { key: entry.key, text: entry.body.toString(chunk.type === 'iTXt' ? 'utf8' : 'latin1') };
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
