import { fitInto, lightCopy, type Picture } from './fit.js';
import { cleanGif, cleanJpeg, cleanWebp } from './metadata/pictures.js';
import { cleanGraphIn, cleanPng, pictureBytesIn } from './metadata/png.js';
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
 * paths. Pixels are encoded again only to make it fit, or light. GIFs and videos never keep a recipe.
 */
export async function shareableCopy(
  { bytes, extension }: Picture,
  { maxBytes, keepsRecipe, isLight }: { maxBytes: number; keepsRecipe: boolean; isLight?: boolean },
): Promise<Picture | undefined> {
  const start = bytes.toString('hex', 0, 12);
  const clean = CLEANERS.find(([pattern]) => pattern.test(start))?.[1];
  const isPng = clean === cleanPng;
  // Encoding again leaves all metadata behind, so one that cannot fit is not copied first.
  const cleaned = !clean || (isPng && pictureBytesIn(bytes) > maxBytes) ? bytes : clean(bytes, keepsRecipe);
  const graph = isPng && keepsRecipe && (isLight || cleaned.length > maxBytes) ? cleanGraphIn(bytes) : undefined;
  // One that is too large in any case is encoded only once.
  const light =
    isPng && isLight && cleaned.length <= maxBytes && (await lightCopy({ bytes: cleaned, extension }, graph));
  if (light) return light;
  return fitInto({ bytes: cleaned, extension }, maxBytes, graph);
}
