import { createCipheriv, createHash } from 'node:crypto';
import sharp from 'sharp';
import { encodePng } from './png.js';

const FILTER_NONE = 0;
const FILTER_UP = 2;
const LARGEST_PREVIEW_SIDE = 512;

const entropyOf = (fingerprint) => createHash('sha256').update(fingerprint).digest();

/**
 * A gradient in which each pixel is a column's colour plus a row's colour. Under PNG's Up filter every row but the
 * first is then one repeated pixel, which takes next to no time to fill and to compress.
 */
function gradient(fingerprint, width, height) {
  const random = [...entropyOf(fingerprint)].map((byte) => byte / 256);
  const wave = (length, [phase, turns, spread], hue) =>
    Array.from({ length }, (_, position) => {
      const swing = Math.sin(2 * Math.PI * (phase + ((0.45 + 0.5 * turns) * position) / length));
      const angle = 2 * Math.PI * (hue + (0.12 + 0.12 * spread) * swing);
      return [0, 1, 2].map((channel) =>
        Math.round(70 + 16 * swing + 40 * Math.cos(angle - (channel * 2 * Math.PI) / 3)),
      );
    });
  return { columns: wave(width, random.slice(1), random[0]), rows: wave(height, random.slice(4), random[0] + 0.12) };
}

function rawPixels(fingerprint, width, height) {
  const { columns, rows } = gradient(fingerprint, width, height);
  const pixels = Buffer.alloc(width * height * 3);
  let offset = 0;
  for (const row of rows) {
    for (const column of columns) {
      for (let channel = 0; channel < 3; channel++) pixels[offset++] = row[channel] + column[channel];
    }
  }
  return pixels;
}

function gradientRows(fingerprint, width, height) {
  const { columns, rows } = gradient(fingerprint, width, height);
  const stride = 1 + width * 3;
  const bytes = Buffer.alloc(stride * height);
  bytes.set([FILTER_NONE, ...columns.flatMap((column) => column.map((level, channel) => level + rows[0][channel]))]);
  for (let y = 1; y < height; y++) {
    const change = Buffer.from(rows[y].map((level, channel) => level - rows[y - 1][channel]));
    bytes[y * stride] = FILTER_UP;
    bytes.fill(change, y * stride + 1, (y + 1) * stride);
  }
  return bytes;
}

function noiseRows(fingerprint, width, height) {
  const stride = 1 + width * 3;
  const bytes = createCipheriv('aes-256-ctr', entropyOf(fingerprint), Buffer.alloc(16)).update(
    Buffer.alloc(stride * height),
  );
  for (let y = 0; y < height; y++) bytes[y * stride] = FILTER_NONE;
  return bytes;
}

/** The same fingerprint gives the same pixels. `imageBytes` turns the lower rows into noise to reach that size. */
export async function paintPng(fingerprint, { width, height }, texts, imageBytes = 0) {
  const noiseHeight = Math.min(height - 1, Math.floor(imageBytes / (1 + width * 3)));
  return encodePng({
    width,
    height,
    smoothRows: gradientRows(fingerprint, width, height - noiseHeight),
    noisyRows: noiseRows(fingerprint, width, noiseHeight),
    texts,
    leastBytes: imageBytes,
  });
}

/** A JPEG at the size of the latent, like the real server's quick previews. */
export async function paintPreview(fingerprint, size) {
  const scale = Math.min(1 / 8, LARGEST_PREVIEW_SIDE / Math.max(size.width, size.height));
  const [width, height] = [size.width, size.height].map((side) => Math.ceil(side * scale));
  return sharp(rawPixels(fingerprint, width, height), { raw: { width, height, channels: 3 } })
    .jpeg()
    .toBuffer();
}

export async function paintAnimation(fingerprint, { width, height, batch }, fps) {
  const frames = Array.from({ length: batch }, (_, frame) => rawPixels(`${fingerprint}/${frame}`, width, height));
  return sharp(Buffer.concat(frames), { raw: { width, height: height * batch, channels: 3, pageHeight: height } })
    .webp({ effort: 0, delay: frames.map(() => Math.min(65535, Math.round(1000 / fps))) })
    .toBuffer();
}
