import sharp from 'sharp';
import { expect, it } from 'vitest';
import { letter } from '../../../../core/curation/sweeps/lettering.js';

const BOX = { centreX: 200, centreY: 25, width: 400, size: 28 };

it('draws Japanese and Korean with a real font, and not as the boxes that stand for missing letters', async () => {
  // The box for a missing letter is as high as any other letter, and these two are flat strokes.
  for (const stroke of ['一', 'ㅡ']) {
    const [{ input }] = await letter(stroke, BOX);
    const { width, height } = await sharp(input).metadata();
    expect(height).toBeLessThan(width / 2);
  }
});

it.each(['<b>&amp;\0\ud800', '語'.repeat(500), 'مرحبا'])('keeps any text inside its box', async (text) => {
  const [{ input, left }] = await letter(text, BOX);
  expect(left).toBeGreaterThanOrEqual(0);
  expect(left + (await sharp(input).metadata()).width).toBeLessThanOrEqual(400);
});
