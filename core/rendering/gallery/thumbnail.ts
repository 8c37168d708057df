import sharp from 'sharp';

/** A WebP no larger than `side` each way, or undefined for what is no picture, such as a video. */
export function thumbnailOf(bytes: Buffer, side: number): Promise<Buffer | undefined> {
  return sharp(bytes)
    .resize(side, side, { fit: 'inside', withoutEnlargement: true })
    .webp({ quality: 80, effort: 2 })
    .toBuffer()
    .catch(() => undefined);
}
