import sharp, { type Sharp } from 'sharp';
import { isAnimatedPng } from './animation.js';

export interface Picture {
  bytes: Buffer;
  extension: string;
}

const QUALITIES = [92, 80];
const LIGHT_QUALITY = 90;
const SHRINK = 0.7;
const SMALLEST_SIDE = 64;
const LARGEST_WEBP_SIDE = 16_383;

/** The picture itself if it fits in `maxBytes`, else a WebP copy that does. Undefined when none can be made. */
export async function fitInto(picture: Picture, maxBytes: number, graph?: string): Promise<Picture | undefined> {
  if (picture.bytes.length <= maxBytes) return picture;
  // Only its first frame can be decoded, which would pass for the whole.
  if (isAnimatedPng(picture.bytes)) return undefined;
  // A video or a damaged file fails the same way each time, so an error must not make the caller try again.
  const bytes = await smallerWebp(picture.bytes, maxBytes, graph).catch(() => undefined);
  return bytes && { bytes, extension: 'webp' };
}

/** A still PNG as a WebP of the same size, with its transparency. Undefined when that is no lighter. */
export async function lightCopy({ bytes: png }: Picture, graph?: string): Promise<Picture | undefined> {
  if (isAnimatedPng(png)) return undefined;
  const image = withGraph(sharp(png), graph).webp({ quality: LIGHT_QUALITY, effort: 0 });
  const bytes = await image.toBuffer().catch(() => undefined);
  return bytes && bytes.length < png.length ? { bytes, extension: 'webp' } : undefined;
}

/** Where ComfyUI itself puts the graph in a WebP. */
function withGraph(image: Sharp, graph: string | undefined): Sharp {
  return graph ? image.withExif({ IFD0: { Model: `prompt:${graph}` } }) : image;
}

async function smallerWebp(original: Buffer, maxBytes: number, graph?: string): Promise<Buffer | undefined> {
  // Never `clone()`, which copies the whole file while everything else waits.
  const opened = (): Sharp => withGraph(sharp(original, { animated: true }), graph);
  const { width, height, pageHeight = height } = await opened().metadata();
  const largest = Math.min(Math.max(width, pageHeight), LARGEST_WEBP_SIDE);
  for (let side = largest; side >= SMALLEST_SIDE; side = Math.floor(side * SHRINK)) {
    const sized = opened().resize(side, side, { fit: 'inside' });
    for (const quality of side === largest ? QUALITIES : QUALITIES.slice(-1)) {
      const bytes = await sized.webp({ quality, effort: 2 }).toBuffer();
      if (bytes.length <= maxBytes) return bytes;
    }
  }
  return undefined;
}
