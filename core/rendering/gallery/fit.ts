import sharp from 'sharp';

export interface Picture {
  bytes: Buffer;
  extension: string;
}

const QUALITIES = [92, 80];
const SHRINK = 0.7;
const SMALLEST_SIDE = 64;

/** The picture itself if it fits in `maxBytes`, else a WebP copy that does. Undefined when none can be made. */
export async function fitInto(picture: Picture, maxBytes: number, graph?: string): Promise<Picture | undefined> {
  if (picture.bytes.length <= maxBytes) return picture;
  const image = sharp(picture.bytes, { animated: true });
  // Where ComfyUI itself puts the graph in a WebP.
  if (graph) image.withExif({ IFD0: { Model: `prompt:${graph}` } });
  const fullWidth = await image.metadata().then(
    ({ width }) => width,
    () => 0,
  );
  for (let width = fullWidth; width >= SMALLEST_SIDE; width = Math.floor(width * SHRINK)) {
    for (const quality of width === fullWidth ? QUALITIES : QUALITIES.slice(-1)) {
      const bytes = await image.clone().resize({ width }).webp({ quality, effort: 2 }).toBuffer();
      if (bytes.length <= maxBytes) return { bytes, extension: 'webp' };
    }
  }
  return undefined;
}
