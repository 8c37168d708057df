import { createHash } from 'node:crypto';
import sharp from 'sharp';
import { flatFrame } from './h264.js';
import { uint32 } from './png.js';

// Each clip is one frame of one colour, shown for a second.

const ONE_SECOND = [uint32(1000), uint32(1000)];
const UPRIGHT = [0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000].map(uint32);

const joined = (parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const uint16 = (value) => uint32(value).subarray(2);
const zeros = (length) => Buffer.alloc(length);
const colourOf = (fingerprint) =>
  [...createHash('sha256').update(fingerprint).digest().subarray(0, 3)].map((byte) => 64 + (byte >> 1));

function box(type, ...parts) {
  const content = joined(parts);
  return joined([uint32(content.length + 8), type, content]);
}

const table = (type, ...numbers) => box(type, ...[0, ...numbers].map(uint32));
const handler = (kind) => box('hdlr', zeros(8), kind, zeros(13));

function sampleTable({ width, height }, { sequence, picture, frame }, offset) {
  const sets = [[0xff, 0xe1], uint16(sequence.length), sequence, [1], uint16(picture.length), picture];
  const settings = box('avcC', [1], sequence.subarray(1, 4), ...sets);
  const shape = [uint16(width), uint16(height), uint32(72 << 16), uint32(72 << 16), zeros(4), uint16(1)];
  const codec = box('avc1', zeros(6), uint16(1), zeros(16), ...shape, zeros(32), [0, 24, 0xff, 0xff], settings);
  return box(
    'stbl',
    box('stsd', uint32(0), uint32(1), codec),
    table('stts', 1, 1, 1000),
    table('stsc', 1, 1, 1, 1),
    table('stsz', frame.length + 4, 1),
    table('stco', 1, offset),
  );
}

function videoTrack(size, coded, offset) {
  const sides = [size.width, size.height].map((side) => uint32(side * 2 ** 16));
  const header = box('tkhd', ...[3, 0, 0, 1, 0, 1000].map(uint32), zeros(16), ...UPRIGHT, ...sides);
  const inThisFile = box('dinf', box('dref', uint32(0), uint32(1), box('url ', uint32(1))));
  const media = box('minf', box('vmhd', uint32(1), zeros(8)), inThisFile, sampleTable(size, coded, offset));
  return box('trak', header, box('mdia', box('mdhd', zeros(12), ...ONE_SECOND, zeros(4)), handler('vide'), media));
}

function mp4Tags(texts) {
  const keys = Object.keys(texts).map((name) => box('mdta', name));
  const values = Object.values(texts).map((text, at) => box(uint32(at + 1), box('data', uint32(1), zeros(4), text)));
  const names = box('keys', uint32(0), uint32(keys.length), ...keys);
  return box('udta', box('meta', uint32(0), handler('mdta'), names, box('ilst', ...values)));
}

export function paintMp4(fingerprint, size, texts) {
  const coded = flatFrame(size, colourOf(fingerprint));
  const brand = box('ftyp', 'isom', uint32(512), 'isomiso2avc1mp41');
  const normalPlay = [uint32(0x10000), uint16(0x100), zeros(10)];
  const header = box('mvhd', zeros(12), ...ONE_SECOND, ...normalPlay, ...UPRIGHT, zeros(24), uint32(2));
  return joined([
    brand,
    box('mdat', uint32(coded.frame.length), coded.frame),
    box('moov', header, videoTrack(size, coded, brand.length + 8), mp4Tags(texts)),
  ]);
}

function element(id, ...parts) {
  const content = joined(parts);
  const eightByteLength = joined([[1, 0, 0, 0], uint32(content.length)]);
  return joined([Buffer.from(id, 'hex'), eightByteLength, content]);
}

/** A lossy WebP picture is a VP8 key frame behind a header of 20 bytes. */
async function vp8Frame({ width, height }, [r, g, b]) {
  const canvas = sharp({ create: { width, height, channels: 3, background: { r, g, b } } });
  return (await canvas.webp({ effort: 0 }).toBuffer()).subarray(20);
}

export async function paintWebm(fingerprint, size, texts) {
  const thousandAsFloat = [0x44, 0x7a, 0, 0];
  const info = element('1549a966', element('2ad7b1', uint32(1e6)), element('4489', thousandAsFloat));
  const video = element('e0', element('b0', uint32(size.width)), element('ba', uint32(size.height)));
  const numbers = ['d7', '73c5', '83'].map((id) => element(id, [1]));
  const track = element('ae', ...numbers, element('86', 'V_VP8'), video);
  const tag = ([name, text]) => element('67c8', element('45a3', name), element('4487', text));
  const tags = element('1254c367', element('7373', ...Object.entries(texts).map(tag)));
  const block = element('a3', [0x81, 0, 0, 0x80], await vp8Frame(size, colourOf(fingerprint)));
  return joined([
    element('1a45dfa3', element('4282', 'webm')),
    element('18538067', info, element('1654ae6b', track), tags, element('1f43b675', element('e7', [0]), block)),
  ]);
}
