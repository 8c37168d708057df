import { once } from 'node:events';
import { createServer } from 'node:http';
import { crc32 } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it, onTestFinished } from 'vitest';
import { OPERATOR } from '../../../../core/base/access/actor.js';
import { createImageStore } from '../../../../core/rendering/gallery/image-store.js';
import { PixelCheck } from '../../../../core/rendering/pixels/pixel-check.js';
import { createPictures } from '../../../../core/rendering/uploads/pictures.js';
import { pixelDifference } from '../../../rig/pixels.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { halves, leftMask, pattern, sizeText } from './samples.js';

const [BLACK, WHITE] = [0, 255].map((level) => [level, level, level]);
const png = await pattern(64, 32).png().toBuffer();

/** Serves `files`, each of them bytes or a function that writes the response. */
async function serve(files) {
  const requests = [];
  const server = createServer(({ url }, response) => {
    requests.push(url);
    const file = files[url.slice(1)];
    return typeof file === 'function' ? file(response) : response.writeHead(file ? 200 : 404).end(file);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { origin: `http://127.0.0.1:${server.address().port}`, requests };
}

async function intake(files) {
  const host = await serve(files);
  const images = createImageStore(scratchFolder());
  const pictures = createPictures({
    images,
    pixels: new PixelCheck({ classifier: undefined }),
    settings: { DISCORD_API_URL: `${host.origin}/api` },
  });
  const link = (name) => ({ url: `${host.origin}/${name}` });
  return { ...host, images, pictures, link };
}

async function take(picture, mask = undefined) {
  const { pictures, images, link } = await intake({ picture, mask });
  const upload = await pictures.take(OPERATOR, link('picture'), mask && link('mask'));
  return images.read((upload.mask ?? upload.picture).file);
}

const redirect = (location) => (response) => response.writeHead(302, { location }).end();

function claiming(width, height) {
  const bytes = Buffer.from(png);
  bytes.writeUInt32BE(width, 16);
  bytes.writeUInt32BE(height, 20);
  bytes.writeUInt32BE(crc32(bytes.subarray(12, 29)), 29);
  return bytes;
}

describe('a picture', () => {
  it.each(['png', 'jpeg', 'webp', 'gif', 'avif'])('in %s becomes a PNG', async (format) => {
    const stored = await take(await pattern(64, 32).toFormat(format).toBuffer());
    expect(await sharp(stored).metadata()).toMatchObject({ format: 'png', width: 64, height: 32, channels: 3 });
  });

  it('is turned upright and loses its metadata', async () => {
    const tagged = halves(64, 32, WHITE, BLACK).withExif({ IFD0: { Artist: 'Ada' } });
    const stored = await take(await tagged.withMetadata({ orientation: 6 }).jpeg().toBuffer());
    expect(await pixelDifference(stored, await halves(64, 32, WHITE, BLACK).rotate(90).png().toBuffer())).toBeLessThan(
      2,
    );
    expect((await sharp(stored).metadata()).exif).toBeUndefined();
  });

  it('gives its first frame', async () => {
    const frames = [await leftMask(64, 32), png];
    const stored = await take(
      await sharp(frames, { join: { animated: true } })
        .webp({ lossless: true })
        .toBuffer(),
    );
    expect(await pixelDifference(stored, frames[0])).toBe(0);
  });

  it('is shrunk to 2048 pixels', async () => {
    const create = { width: 4000, height: 1000, channels: 3, background: 'teal' };
    expect(await sizeText(await take(await sharp({ create }).jpeg().toBuffer()))).toBe('2048x512');
  });

  it('is found again by its owner alone', async () => {
    const { pictures, link } = await intake({ png });
    const { picture } = await pictures.take(OPERATOR, link('png'));
    expect(picture.file).toMatch(/^inputs\/operator\/[0-9a-f]{32}\.png$/);
    expect(await pictures.find(OPERATOR, picture.hash)).toEqual({ picture });
    for (const hash of [picture.hash, `../operator/${picture.hash}`]) {
      await expect(pictures.find({ ...OPERATOR, id: '7' }, hash)).rejects.toThrow(/has been deleted/);
    }
  });

  it.each([
    ['an SVG', Buffer.from('<svg width="64" height="64"/>'), /not a PNG/],
    ['an empty file', Buffer.alloc(0), /not a PNG/],
    ['half a file', png.subarray(0, png.length / 2), /damaged/],
    ['a header of 65 megapixels', claiming(8100, 8100), /8100×8100, over the limit of 64 megapixels/],
    ['a thin strip', claiming(6400, 32), /8 times as long/],
    ['a missing file', undefined, /could not be fetched/],
    ['an endless body', (response) => response.write(Buffer.alloc(26 * 2 ** 20)), /limit of 25 MB/],
    ['a redirect loop', redirect('/picture'), /could not be fetched/],
  ])('is refused when it is %s', async (_, file, sentence) => {
    await expect(take(file)).rejects.toThrow(sentence);
  });
});

describe('a download', () => {
  it('follows a redirect on the host, and never goes to another', async () => {
    const other = await serve({ png });
    const { pictures, link } = await intake({ png, near: redirect('/png'), far: redirect(`${other.origin}/png`) });
    expect((await pictures.take(OPERATOR, link('near'))).picture.width).toBe(64);
    for (const refused of [link('far'), { url: `${other.origin}/png` }, { url: 'no address' }]) {
      await expect(pictures.take(OPERATOR, refused)).rejects.toThrow(/only from Discord/);
    }
    expect(other.requests).toEqual([]);
  });

  it('does not start for a file that is said to be too large', async () => {
    const { pictures, link, requests } = await intake({ png });
    await expect(pictures.take(OPERATOR, { ...link('png'), size: 26 * 2 ** 20 })).rejects.toThrow(/25 MB/);
    expect(requests).toEqual([]);
  });

  it('is refused while the member has three under way, and not afterwards', async () => {
    const { pictures, link } = await intake({ png });
    const start = () => pictures.take(OPERATOR, link('png'));
    const three = [start(), start(), start()];
    await expect(start()).rejects.toThrow(/still fetching 3/);
    await Promise.all(three);
    expect((await start()).picture.width).toBe(64);
  });
});

describe('a mask', () => {
  it.each([
    ['white', halves(64, 32, WHITE, BLACK).png()],
    ['white in a grey file', halves(64, 32, [255], [0]).toColourspace('b-w').png()],
    ['white over opaque black', halves(64, 32, [...WHITE, 255], [...BLACK, 255]).png()],
    ['nearly white in a larger JPEG', halves(128, 64, [245, 245, 245], [9, 9, 9]).jpeg()],
    ['transparency in a bright picture', halves(64, 32, [...BLACK, 0], [...WHITE, 255]).png()],
  ])('marks its area with %s', async (_, mask) => {
    expect(await pixelDifference(await take(png, await mask.toBuffer()), await leftMask(64, 32))).toBe(0);
  });

  it('is refused when it marks nothing or has another shape', async () => {
    await expect(take(png, await halves(64, 32, BLACK, BLACK).png().toBuffer())).rejects.toThrow(/marks nothing/);
    await expect(take(png, await leftMask(64, 64))).rejects.toThrow(/another shape/);
  });
});
