import { type Chunk, type Container, jpegSegments, pngChunks, pngText, webpChunks } from './containers.js';
import { decodeBytes, exifTexts } from './exif.js';

/** A text in a picture, under its lower-case PNG keyword. Text that has none counts as `parameters`. */
export type EmbeddedText = [key: string, text: string];

const MAX_CHUNKS = 100_000;
/** Each may have to be inflated. */
const MAX_BLOCKS = 16;
const LONGEST_KEY = 24;
const PNG_KEY =
  /^(?:parameters(?:-json)?|prompt|comment|description|software|source|invokeai_metadata|sd-metadata|dream|generation_data|fooocus_scheme)\0/i;
const JPEG = { app1: 0xe1, comment: 0xfe };

export function embeddedTexts(bytes: Buffer, container: Container): EmbeddedText[] {
  if (container === 'png') return blocksOf(pngChunks(bytes), holdsPngText).flatMap(textsInPngChunk);
  if (container === 'webp') {
    return blocksOf(webpChunks(bytes), ({ type }) => type === 'EXIF').flatMap(({ data }) => textsInExif(data));
  }
  return blocksOf(jpegSegments(bytes), holdsJpegText).flatMap(({ type, data }) =>
    type === JPEG.comment ? keyed(decodeBytes(data)) : textsInExif(data),
  );
}

function blocksOf<Type>(chunks: Iterable<Chunk<Type>>, isWanted: (chunk: Chunk<Type>) => boolean): Chunk<Type>[] {
  const blocks: Chunk<Type>[] = [];
  let walked = 0;
  for (const chunk of chunks) {
    if (isWanted(chunk)) blocks.push(chunk);
    if (++walked >= MAX_CHUNKS || blocks.length >= MAX_BLOCKS) break;
  }
  return blocks;
}

function holdsPngText({ type, data }: Chunk): boolean {
  return type === 'eXIf' || (type !== 'IDAT' && PNG_KEY.test(data.toString('latin1', 0, LONGEST_KEY)));
}

function holdsJpegText({ type, data }: Chunk<number>): boolean {
  return type === JPEG.comment || (type === JPEG.app1 && data.toString('latin1', 0, 4) === 'Exif');
}

function textsInPngChunk(chunk: Chunk): EmbeddedText[] {
  if (chunk.type === 'eXIf') return textsInExif(chunk.data);
  const entry = pngText(chunk);
  return entry ? [[entry.key.toLowerCase(), decodeBytes(entry.body)]] : [];
}

function textsInExif(block: Buffer): EmbeddedText[] {
  return exifTexts(block).flatMap(keyed);
}

/** ComfyUI and its savers write a graph's keyword in front of it. */
function keyed(text: string): EmbeddedText[] {
  const [prefix, key] = /^(prompt|workflow): ?(?=\{\s*")/i.exec(text) ?? [];
  if (prefix && key) return [[key.toLowerCase(), text.slice(prefix.length)]];
  return text ? [['parameters', text]] : [];
}
