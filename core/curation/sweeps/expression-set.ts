import { buffer } from 'node:stream/consumers';
import sharp, { type Sharp } from 'sharp';
import { type ZipItem, zipStream } from '../../base/zip/write-zip.js';
import type { ImageStore } from '../../rendering/gallery/image-store.js';
import type { RequestRecord } from '../../rendering/queue/records.js';
import { drawSheet } from './contact-sheet.js';

const SIDES = { sprite: 768, avatar: 512, token: 256, emoji: 128 };
const DISC = Buffer.from(
  `<svg xmlns="http://www.w3.org/2000/svg" width="${SIDES.token}" height="${SIDES.token}"><circle cx="50%" cy="50%" r="50%"/></svg>`,
);

/** A PNG. Undefined when no image is left. */
export async function expressionSheet({ label, jobs }: RequestRecord, images: ImageStore): Promise<Buffer | undefined> {
  const shape = jobs.find(({ image }) => image)?.image;
  const cells = jobs.map(({ plan, image }) => ({
    label: plan.expression ?? '',
    read: async () => (image ? images.read(image.file) : undefined),
  }));
  return shape ? drawSheet(label, cells, shape) : undefined;
}

/** The sprites lie at the top, where SillyTavern's import looks for them. No file keeps a recipe. */
export function expressionZip({ jobs }: RequestRecord, images: ImageStore): Promise<Buffer> {
  async function* items(): AsyncGenerator<ZipItem> {
    for (const { plan, image } of jobs) {
      const bytes = image && (await images.read(image.file));
      if (!bytes) continue;
      const name = plan.expression;
      // Faces are at the top of a tall picture.
      const square = (side: number): Sharp => sharp(bytes).resize(side, side, { position: 'top' });
      const sprite = sharp(bytes).resize(SIDES.sprite, SIDES.sprite, { fit: 'inside', withoutEnlargement: true });
      const token = square(SIDES.token).composite([{ input: DISC, blend: 'dest-in' }]);
      yield { name: `${name}.webp`, content: await sprite.webp({ quality: 90, effort: 2 }).toBuffer() };
      yield {
        name: `avatars/${name}_avatar.jpg`,
        content: await square(SIDES.avatar).jpeg({ quality: 90 }).toBuffer(),
      };
      yield { name: `tokens/${name}_token.png`, content: await token.png().toBuffer() };
      yield { name: `emoji/${name}_emoji.png`, content: await square(SIDES.emoji).png().toBuffer() };
    }
  }
  return buffer(zipStream(items()));
}
