import sharp from 'sharp';

/** Every level of every colour occurs, so that any rounding on the way would show. */
export function pattern(width, height) {
  const data = Buffer.from(Array.from({ length: width * height * 3 }, (_, index) => (index * 37 + (index >> 8)) % 256));
  return sharp(data, { raw: { width, height, channels: 3 } });
}

/** Each colour is a list of channels. */
export function halves(width, height, left, right) {
  const pixels = Array.from({ length: width * height }, (_, index) => (index % width < width / 2 ? left : right));
  return sharp(Buffer.from(pixels.flat()), { raw: { width, height, channels: left.length } });
}

export const leftMask = (width, height) => halves(width, height, [255, 255, 255], [0, 0, 0]).png().toBuffer();

export async function sizeText(bytes) {
  const { width, height } = await sharp(bytes).metadata();
  return `${width}x${height}`;
}

export async function half(bytes, side) {
  const { width, height } = await sharp(bytes).metadata();
  const left = side === 'left' ? 0 : Math.ceil(width / 2);
  return sharp(bytes)
    .extract({ left, top: 0, width: Math.floor(width / 2), height })
    .png()
    .toBuffer();
}
