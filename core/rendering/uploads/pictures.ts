import type { Actor } from '../../base/access/actor.js';
import { isDiskFull, UserError } from '../../base/common/errors.js';
import { createSerial } from '../../base/common/serial.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Settings } from '../../base/settings/schema.js';
import type { PlanPicture } from '../../planning/prompt/plan.js';
import type { Size } from '../../planning/prompt/size.js';
import type { ImageStore, StoredInput } from '../gallery/image-store.js';
import type { PixelCheck } from '../pixels/pixel-check.js';
import { download, isOnDiscord, type PictureLink } from './download.js';
import { PICTURE_LIMITS } from './limits.js';
import { normaliseMask, normalisePicture } from './normalise.js';

/** A masked area is usually meant to become something else, so it starts out stronger. */
export const STRENGTH = { least: 0.05, most: 1, usual: 0.6, masked: 0.85 } as const;

export interface Upload {
  picture: StoredInput;
  mask?: StoredInput;
}

/** Members' own pictures, taken in so that a plan can start from them. */
export interface Pictures {
  canFetch(link: PictureLink): boolean;
  /** Downloads, checks and stores at once, because Discord's links expire. */
  take(actor: Actor, picture: PictureLink, mask?: PictureLink): Promise<Upload>;
  /** As `take`, for a picture that has arrived already. */
  takeBytes(actor: Actor, bytes: Buffer): Promise<Upload>;
  /** The file as it was posted, under the same limits as `take`. Nothing is stored. */
  original(actor: Actor, picture: PictureLink): Promise<Buffer>;
  /** A picture that this actor gave earlier. */
  find(actor: Actor, hash: string): Promise<Upload>;
}

export interface PicturesOptions {
  images: ImageStore;
  pixels: PixelCheck;
  settings: Pick<Settings, 'DISCORD_API_URL'>;
}

export function createPictures({ images, pixels, settings: { DISCORD_API_URL } }: PicturesOptions): Pictures {
  // A decoded picture can take hundreds of megabytes.
  const oneAtATime = createSerial();
  const underWay: string[] = [];

  async function store(actor: Actor, bytes: Buffer, maskBytes: Buffer | undefined): Promise<Upload> {
    const { id } = actor;
    const png = await normalisePicture(bytes);
    await pixels.assertUploadPasses(actor, png);
    const picture = await images.saveInput(id, png);
    return { picture, mask: maskBytes && (await images.saveInput(id, await normaliseMask(maskBytes, picture))) };
  }

  async function counted<T>(actor: Actor, work: () => Promise<T>): Promise<T> {
    if (underWay.filter((id) => id === actor.id).length >= PICTURE_LIMITS.atOncePerMember) {
      throw new UserError('queue_full', phrase('picture.busy', PICTURE_LIMITS));
    }
    underWay.push(actor.id);
    try {
      return await work();
    } catch (error) {
      throw isDiskFull(error) ? new UserError('unavailable', phrase('queue.diskFull'), { cause: error }) : error;
    } finally {
      underWay.splice(underWay.indexOf(actor.id), 1);
    }
  }

  return {
    canFetch: ({ url }) => isOnDiscord(url, DISCORD_API_URL),

    take: (actor, picture, mask) =>
      counted(actor, async () => {
        const bytes = await download(picture, DISCORD_API_URL);
        const maskBytes = mask && (await download(mask, DISCORD_API_URL));
        return oneAtATime(() => store(actor, bytes, maskBytes));
      }),

    takeBytes: (actor, bytes) => counted(actor, () => oneAtATime(() => store(actor, bytes, undefined))),

    original: (actor, picture) => counted(actor, () => download(picture, DISCORD_API_URL)),

    async find({ id }, hash): Promise<Upload> {
      const picture = await images.findInput(id, hash);
      if (!picture) throw new UserError('not_found', phrase('picture.gone'));
      return { picture };
    },
  };
}

/** What an order needs to start from an upload. */
export function sourceFrom(
  { picture: { file, width, height }, mask }: Upload,
  strength: number = mask ? STRENGTH.masked : STRENGTH.usual,
): PlanPicture & Size {
  checkedStrength(strength);
  return { role: 'start', file, width, height, mask: mask?.file, strength, uploaded: true };
}

export function checkedStrength(strength: number): number {
  if (strength >= STRENGTH.least && strength <= STRENGTH.most) return strength;
  throw new UserError('invalid_request', phrase('picture.badStrength', STRENGTH));
}
