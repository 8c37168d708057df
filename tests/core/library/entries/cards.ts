import { crc32 } from 'node:zlib';
import sharp from 'sharp';

export const portrait = (background = 'teal') =>
  sharp({ create: { width: 64, height: 96, channels: 3, background } })
    .png()
    .toBuffer();

export const cardV2 = (data, spec = 'chara_card_v2') => ({
  spec,
  data: { personality: '', tags: ['fantasy', 'oc'], ...data },
});

/** A PNG with these cards, by keyword, just before its end. */
export async function cardPng(cards) {
  const png = await portrait();
  const chunks = Object.entries(cards).map(([key, card]) => {
    const body = Buffer.from(`tEXt${key}\0${Buffer.from(JSON.stringify(card)).toString('base64')}`, 'latin1');
    const chunk = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)]);
    chunk.writeUInt32BE(body.length - 4);
    chunk.writeUInt32BE(crc32(body), body.length + 4);
    return chunk;
  });
  return Buffer.concat([png.subarray(0, -12), ...chunks, png.subarray(-12)]);
}
