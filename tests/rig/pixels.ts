import sharp from 'sharp';

/** Levels out of 255. A failed render is one colour, and a real one varies far more than this. */
const LEAST_SPREAD = 2;

export async function isFlat(png) {
  const { channels } = await sharp(png).stats();
  return channels.slice(0, 3).every(({ stdev }) => stdev < LEAST_SPREAD);
}

/** The mean difference per colour value, from 0 (the same pixels, whatever the metadata) to 255. */
export async function pixelDifference(first, second) {
  const [a, b] = await Promise.all([first, second].map(rgbOf));
  const [sizeA, sizeB] = [a, b].map(({ info }) => `${info.width}x${info.height}`);
  if (sizeA !== sizeB) throw new Error(`Cannot compare a ${sizeA} picture with a ${sizeB} one.`);
  return a.data.reduce((sum, level, index) => sum + Math.abs(level - b.data[index]), 0) / a.data.length;
}

function rgbOf(picture) {
  return sharp(picture).removeAlpha().toColourspace('srgb').raw().toBuffer({ resolveWithObject: true });
}
