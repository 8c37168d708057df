// A video's index holds offsets into the file, so its tags are overwritten where they stand and nothing moves.

const MP4_TAGS = ['udta', 'meta'];
const MATROSKA = { segment: '18538067', tags: '1254c367', void: 0xec };

/** MP4 and QuickTime. */
export function cleanMp4(video: Buffer): Buffer {
  const cleaned = Buffer.from(video);
  for (let at = 0; at + 16 <= cleaned.length; ) {
    const stated = cleaned.readUInt32BE(at);
    const header = stated === 1 ? 16 : 8;
    const size = stated === 1 ? Number(cleaned.readBigUInt64BE(at + 8)) : stated || cleaned.length - at;
    const type = cleaned.toString('latin1', at + 4, at + 8);
    if (size < header) break;
    if (MP4_TAGS.includes(type)) {
      cleaned.write('free', at + 4, 'latin1');
      cleaned.subarray(at + header, at + size).fill(0);
    }
    at += type === 'moov' || type === 'trak' ? header : size;
  }
  return cleaned;
}

/** Matroska and WebM. */
export function cleanMatroska(video: Buffer): Buffer {
  const cleaned = Buffer.from(video);
  // A number's length is told by the zeros that lead its first byte.
  const numberAt = (at: number): Buffer => cleaned.subarray(at, at + Math.clz32(cleaned[at] ?? 0) - 23);
  for (let at = 0; at < cleaned.length; ) {
    const id = numberAt(at);
    const length = numberAt(at + id.length);
    const size = length.reduce((sum, byte, index) => sum * 256 + (index ? byte : byte & (0xff >> length.length)), 0);
    const isOpenEnded = size === 2 ** (7 * length.length) || size === 2 ** (7 * length.length) - 1;
    const isEntered = id.toString('hex') === MATROSKA.segment || (isOpenEnded && length.at(-1) === 0xff);
    const element = cleaned.subarray(at, at + id.length + length.length + (isEntered ? 0 : size));
    if (id.toString('hex') === MATROSKA.tags && element.length >= 9) {
      element.fill(0).writeBigUInt64BE(BigInt(element.length - 9), 1);
      element.set([MATROSKA.void, 0x01]);
    }
    at += element.length;
  }
  return cleaned;
}
