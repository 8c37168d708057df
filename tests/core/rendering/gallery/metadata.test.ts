import { crc32, deflateSync } from 'node:zlib';
import fc from 'fast-check';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { withoutLocalPaths } from '../../../../core/rendering/gallery/local-paths.js';
import { shareableCopy } from '../../../../core/rendering/gallery/shareable.js';
import { uint32 } from '../../../rig/comfy/simulated/png.js';
import { pixelDifference } from '../../../rig/pixels.js';
import { more } from '../../../rig/result-menu.js';
import { stage } from '../../../rig/stage.js';
import { community } from '../../members/scene.js';

const GRAPH = String.raw`{"1": {"text": "a heron", "seed": 18446744073709551615, "image": "C:\\Users\\Jo Marlin\\pose.png"}}`;
const noise = () =>
  sharp({ create: { width: 128, height: 128, channels: 3, background: 'teal', noise: { type: 'gaussian' } } });
const share = async (bytes, keepsRecipe, maxBytes = 1e6) =>
  (await shareableCopy({ bytes, extension: 'png' }, { maxBytes, keepsRecipe })).bytes;
const join = (...pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
const hex = (text) => Buffer.from(text, 'hex');
const box = (type, ...body) => join(uint32(join(...body).length + 8), type, ...body);
const element = (id, body) => join(hex(id), [0x40, body.length], body);

async function pngWith(type, ...data) {
  const [png, body] = [await noise().png().toBuffer(), join(type, ...data)];
  // ComfyUI writes `comf` after the pixels.
  const at = type === 'comf' ? -12 : 33;
  return join(png.subarray(0, at), uint32(body.length - 4), body, uint32(crc32(body)), png.subarray(at));
}

const PICTURES = {
  tEXt: () => pngWith('tEXt', 'prompt\0', GRAPH),
  zTXt: () => pngWith('zTXt', 'prompt\0\0', deflateSync(GRAPH)),
  iTXt: () => pngWith('iTXt', 'prompt\0\x01\0en\0\0', deflateSync(GRAPH)),
  comf: () => pngWith('comf', 'prompt\0', GRAPH),
  WebP: () =>
    noise()
      .withExif({ IFD0: { Model: `prompt:${GRAPH}` } })
      .webp()
      .toBuffer(),
  JPEG: () =>
    noise()
      .withExif({ IFD0: { Model: `prompt:${GRAPH}` } })
      .jpeg()
      .toBuffer(),
};

it.each(Object.keys(PICTURES))('takes the recipe, or only its paths, out of %s and leaves the pixels', async (kind) => {
  const original = await PICTURES[kind]();
  const [without, kept] = [await share(original, false), await share(original, true)];
  expect(String(without)).not.toContain('prompt');
  expect(String(kept)).toContain('"text": "a heron", "seed": 18446744073709551615, "image": "pose.png"');
  expect(String(kept)).not.toContain('Marlin');
  for (const copy of [without, kept]) expect(await pixelDifference(original, copy)).toBe(0);
});

it('carries the recipe into a copy that had to shrink', async () => {
  const original = await PICTURES.tEXt();
  const { format, exif } = await sharp(await share(original, true, 20_000)).metadata();
  expect([format, String(exif)]).toEqual(['webp', expect.stringContaining('"image": "pose.png"')]);
  expect(String(await share(original, false, 20_000))).not.toContain('heron');
});

it('drops a block whose path is in UTF-16', async () => {
  const [jpeg, text] = [await noise().jpeg().toBuffer(), Buffer.from(GRAPH, 'utf16le')];
  const original = join(jpeg.subarray(0, 2), [0xff, 0xfe, 0, text.length + 2], text, jpeg.subarray(2));
  expect(await share(original, true)).toEqual(jpeg);
});

it('always takes the tags out of videos and GIFs', async () => {
  const mp4 = (tags) =>
    join(box('ftyp', 'isom0000'), box('moov', box('trak', box('tkhd', 'a track')), tags), box('mdat', 'the frames'));
  expect(await share(mp4(box('udta', GRAPH)), true)).toEqual(mp4(box('free', Buffer.alloc(GRAPH.length))));

  const webm = (tags) =>
    join(
      element('1a45dfa3', 'webm'),
      hex('1853806701ffffffffffffff'),
      hex('1f43b675ff'),
      element('a3', 'a frame'),
      tags,
    );
  const emptied = join(hex('ec01000000000000'), [GRAPH.length - 3], Buffer.alloc(GRAPH.length - 3));
  expect(await share(webm(element('1254c367', GRAPH)), true)).toEqual(webm(emptied));

  const gif = await noise().gif({ effort: 1 }).toBuffer();
  expect(await share(join(gif.subarray(0, -1), [0x21, 0xfe, GRAPH.length], GRAPH, [0, 0x3b]), true)).toEqual(gif);
});

it('survives any bytes after a known start', async () => {
  const starts = ['89504e470d0a1a0a', '524946460000000057454250', 'ffd8ff', '47494638', '0000000866747970', '1a45dfa3'];
  const isNoLonger = async (start, rest, keepsRecipe) =>
    (await share(join(hex(start), rest), keepsRecipe)).length <= start.length / 2 + rest.length;
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...starts),
      fc.uint8Array({ maxLength: 200, size: 'max' }),
      fc.boolean(),
      isNoLonger,
    ),
    { seed: 5, numRuns: 2000 },
  );
});

it.each([
  ['/home/jo/models/a.safetensors', 'a.safetensors'],
  ['/home/Jo Marlin', ''],
  ['\\\\nas\\share\\a.png', 'a.png'],
  ['load D:/My Files/a.png, then ~/b/c.txt', 'load a.png, then c.txt'],
  [JSON.stringify({ a: JSON.stringify({ b: '/srv/jo/é.png' }) }), String.raw`{"a":"{\"b\":\"\\u00e9.png\"}"}`],
  ...[
    'styles/ink.safetensors',
    ':/, \\m/, day/night, heron \\(bird\\)',
    'https://example.com/a/b',
    '/imagine lora:a/b',
  ].map((text) => [text, text]),
])('shares %s as %s', (text, shared) => {
  expect(withoutLocalPaths(text)).toBe(shared);
});

it('posts the recipe only where the server allows it, and a path nowhere', async () => {
  const parts = await stage();
  const { imagine, configure } = await community(parts);
  const prompt = 'a heron, /home/marlin/notes.txt';
  expect(String((await imagine({ prompt })).attachments[0].bytes)).not.toContain('heron');
  await configure({ recipe_in_files: true });
  const message = await imagine({ prompt });
  const info = await more(parts.discord, message, 'Info').reply();
  for (const text of [message.attachments[0].bytes, info.attachments[0].bytes, info.text].map(String)) {
    expect(text).toContain('a heron, notes.txt');
    expect(text).not.toContain('marlin');
  }
});
