import { crc32 } from 'node:zlib';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { isAnimation } from '../../../../core/rendering/gallery/animation.js';
import { fitInto } from '../../../../core/rendering/gallery/fit.js';
import { paintAnimation, paintPng } from '../../../rig/comfy/simulated/picture.js';
import { uint32 } from '../../../rig/comfy/simulated/png.js';

const png = (width, height) => paintPng('a', { width, height }, {}, 300_000);
const shrunk = (bytes) => fitInto({ bytes, extension: 'png' }, bytes.length - 1);

it.each([
  [18_432, 18, { width: 16_383, height: 16 }],
  [18, 18_432, { width: 16, height: 16_383 }],
])('shrinks %i×%i to what WebP can hold', async (width, height, size) => {
  const { bytes } = await shrunk(await png(width, height));
  expect(await sharp(bytes).metadata()).toMatchObject({ format: 'webp', ...size });
});

it('makes no copy of a file that is cut short', async () => {
  expect(await shrunk((await png(512, 512)).subarray(0, 100_000))).toBeUndefined();
});

it('keeps the frames and the shape of an animation that it shrinks', async () => {
  const original = await paintAnimation('a', { width: 512, height: 256, batch: 3 }, 6);
  const { bytes } = await fitInto({ bytes: original, extension: 'webp' }, original.length / 2);
  const { width, height, pages } = await sharp(bytes).metadata();
  expect(pages).toBe(3);
  expect(width / height).toBeCloseTo(2, 1);
});

it('does not pass off the first frame of an animated PNG as the whole', async () => {
  const still = await png(512, 512);
  const control = Buffer.concat([Buffer.from('acTL'), uint32(3), uint32(0)]);
  const moving = Buffer.concat([still.subarray(0, 33), uint32(8), control, uint32(crc32(control)), still.subarray(33)]);
  expect([await isAnimation(still), await isAnimation(moving)]).toEqual([false, true]);
  expect(await shrunk(moving)).toBeUndefined();
});
