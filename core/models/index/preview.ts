import { extname } from 'node:path';
import sharp from 'sharp';
import { UserError } from '../../base/common/errors.js';

/** As wide as LoRA Manager's cards. */
const WIDTH = 480;
const MAX_HEIGHT = 1440;
const MAX_PIXELS = 64e6;
/** Anything else, such as SVG, never reaches a decoder. */
const SIGNATURE = /^(?:\x89PNG|\xff\xd8\xff|GIF8|RIFF.{4}WEBP|.{4}ftypavi)/s;

/** A small WebP without the picture's metadata. */
export async function encodePreview(bytes: Buffer): Promise<Buffer> {
  const refusal = new UserError(
    'invalid_request',
    'A preview must be a whole PNG, JPEG, GIF, WebP or AVIF picture of at most 64 megapixels.',
  );
  if (!SIGNATURE.test(bytes.toString('latin1', 0, 16))) throw refusal;
  return sharp(bytes, { autoOrient: true, failOn: 'error', limitInputPixels: MAX_PIXELS })
    .resize(WIDTH, MAX_HEIGHT, { fit: 'inside', withoutEnlargement: true })
    .webp()
    .toBuffer()
    .catch(() => Promise.reject(refusal));
}

export function previewMediaType(path: string): string {
  const extension = extname(path).slice(1).toLowerCase();
  return ['mp4', 'webm'].includes(extension) ? `video/${extension}` : `image/${extension.replace('jpg', 'jpeg')}`;
}
