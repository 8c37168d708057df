import sharp, { type Sharp } from 'sharp';

/** The classifier sees every picture squashed into a square of this side. */
export const SIDE = 224;
const MOST_FRAMES = 6;

/** RGB pixels: of a still, or of frames spread over an animation. Rejects for a video. */
export async function squaresOf(picture: Buffer): Promise<Buffer[]> {
  const { pages = 1 } = await sharp(picture).metadata();
  const count = Math.min(pages, MOST_FRAMES);
  const squares: Buffer[] = [];
  for (let at = 0; at < count; at++) {
    const page = Math.round((at * (pages - 1)) / Math.max(count - 1, 1));
    squares.push(await squashed(sharp(picture, { page })).raw({ depth: 'uchar' }).toBuffer());
  }
  return squares;
}

/** A clip's frame, small enough to travel with a worker's report. */
export async function packFrame(frame: Buffer): Promise<string> {
  return (await squashed(sharp(frame)).jpeg({ quality: 90 }).toBuffer()).toString('base64');
}

function squashed(image: Sharp): Sharp {
  return image.resize(SIDE, SIDE, { fit: 'fill' }).flatten({ background: 'white' }).toColourspace('srgb');
}
