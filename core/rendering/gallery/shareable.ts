import { fitInto, type Picture } from './fit.js';
import { cleanGif, cleanJpeg, cleanWebp } from './metadata/pictures.js';
import { cleanPng, graphInPng } from './metadata/png.js';
import { cleanMatroska, cleanMp4 } from './metadata/videos.js';

/** By the file's first bytes, in hex, because its name is whatever a custom node chose. */
const CLEANERS: [start: RegExp, clean: (bytes: Buffer, keepsRecipe: boolean) => Buffer][] = [
  [/^89504e470d0a1a0a/, cleanPng],
  [/^52494646.{8}57454250/, cleanWebp],
  [/^ffd8ff/, cleanJpeg],
  [/^47494638/, cleanGif],
  [/^.{8}66747970/, cleanMp4],
  [/^1a45dfa3/, cleanMatroska],
];

/**
 * A stored file as others may have it: within `maxBytes`, and without its recipe or else without the recipe's local
 * paths. Pixels are encoded again only to make it fit. GIFs and videos never keep a recipe.
 */
export function shareableCopy(
  { bytes, extension }: Picture,
  { maxBytes, keepsRecipe }: { maxBytes: number; keepsRecipe: boolean },
): Promise<Picture | undefined> {
  const start = bytes.toString('hex', 0, 12);
  const clean = CLEANERS.find(([pattern]) => pattern.test(start))?.[1];
  const cleaned = clean?.(bytes, keepsRecipe) ?? bytes;
  const graph = clean === cleanPng && cleaned.length > maxBytes ? graphInPng(cleaned) : undefined;
  return fitInto({ bytes: cleaned, extension }, maxBytes, graph);
}
