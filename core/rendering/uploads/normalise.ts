import sharp, { type Sharp } from 'sharp';
import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Size } from '../../planning/prompt/size.js';
import { PICTURE_LIMITS } from './limits.js';

/** PNG, JPEG, GIF, WebP and AVIF. Anything else, such as SVG, never reaches a decoder. */
const SIGNATURE = /^(?:\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP|.{4}ftyp.*avi[fs])/s;
const SIGNATURE_BYTES = 32;
const SHAPE_TOLERANCE = 0.02;
/** Levels this close to black or white are a lossy format's noise. */
const MASK_NOISE = 24;

/** An upright sRGB PNG of the first frame, without transparency or metadata. */
export function normalisePicture(bytes: Buffer): Promise<Buffer> {
  const side = PICTURE_LIMITS.storedSide;
  return decoding(bytes, (picture, { width, height }) => {
    if (Math.max(width / height, height / width) > PICTURE_LIMITS.ratio) {
      throw new UserError('invalid_request', phrase('picture.tooNarrow', PICTURE_LIMITS));
    }
    return picture
      .resize(side, side, { fit: 'inside', withoutEnlargement: true })
      .flatten({ background: 'white' })
      .png()
      .toBuffer();
  });
}

/** A PNG of the picture's size that is white where the mask is transparent or, if it is nowhere so, white. */
export function normaliseMask(bytes: Buffer, picture: Size): Promise<Buffer> {
  const { width, height } = picture;
  return decoding(bytes, async (mask, size) => {
    if (Math.abs((size.width * height) / (size.height * width) - 1) > SHAPE_TOLERANCE) {
      throw new UserError('invalid_request', phrase('mask.otherShape'));
    }
    // Any other kernel would smear the area into what is to be kept.
    const sized = mask.resize(width, height, { fit: 'fill', kernel: 'nearest' });
    const rgba = await sized.toColourspace('srgb').ensureAlpha().raw().toBuffer();
    const layers = (): Sharp => sharp(rgba, { raw: { width, height, channels: 4 } });
    const alpha = await layers().extractChannel('alpha').raw().toBuffer();
    const levels = alpha.some((level) => level < 128)
      ? alpha.map((level) => 255 - level)
      : await layers().removeAlpha().greyscale().raw().toBuffer();
    const area = levels.map((level) => (level < MASK_NOISE ? 0 : level > 255 - MASK_NOISE ? 255 : level));
    if (!area.some(Boolean)) throw new UserError('invalid_request', phrase('mask.empty'));
    return sharp(area, { raw: { width, height, channels: 1 } })
      .png()
      .toBuffer();
  });
}

async function decoding(bytes: Buffer, convert: (upright: Sharp, size: Size) => Promise<Buffer>): Promise<Buffer> {
  if (!SIGNATURE.test(bytes.toString('latin1', 0, SIGNATURE_BYTES))) {
    throw new UserError('invalid_request', phrase('picture.unknownType'));
  }
  try {
    // Cameras write files that draw warnings. The pixels are counted here, from the header alone.
    const image = sharp(bytes, { autoOrient: true, failOn: 'error', limitInputPixels: false });
    const { width, height } = (await image.metadata()).autoOrient;
    if (width * height > PICTURE_LIMITS.megapixels * 1e6) {
      throw new UserError('too_large', phrase('picture.tooManyPixels', { width, height, ...PICTURE_LIMITS }));
    }
    return await convert(image, { width, height });
  } catch (cause) {
    throw cause instanceof UserError ? cause : new UserError('invalid_request', phrase('picture.damaged'), { cause });
  }
}
