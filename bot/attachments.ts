import { createSerial } from '../core/base/common/serial.js';
import type { Picture } from '../core/rendering/gallery/fit.js';
import { extensionOf, mediaTypeOf } from '../core/rendering/gallery/media-types.js';
import { shareableCopy } from '../core/rendering/gallery/shareable.js';
import type { Services } from '../core/services.js';
import type { View } from './messenger.js';
import { fileName } from './views/caption.js';

/** Discord's cap on a whole request, less room for the rest of it. */
const REQUEST_LIMIT = 24 * 1024 * 1024;

const LARGE_BYTES = 8 * 1024 * 1024;
/** Each takes hundreds of megabytes, and one of the four threads that also look up host names. */
const largeOnesInTurn = createSerial();

export type FileParts = Pick<Services, 'images' | 'guilds' | 'uplink' | 'settings'>;
export type Files = NonNullable<View['files']>;

/** Stored images as one message's attachments, named by their ids. One that is gone or cannot fit is left out. */
export async function filesFor(
  { images, guilds, uplink, settings }: FileParts,
  wanted: readonly { id: string; file: string; isAdult: boolean }[],
  {
    guildId,
    uploadLimit,
    format = settings.TROUPE_POST_FORMAT,
  }: { guildId: string | null; uploadLimit: number; format?: string },
): Promise<Files> {
  const maxBytes = Math.min(uploadLimit, REQUEST_LIMIT / wanted.length);
  const keepsRecipe = guilds.settingsOf(guildId).recipe_in_files;
  const files: Files = [];
  for (const { id, file, isAdult } of wanted) {
    const size = (await images.sizeOnDisk(file)) ?? 0;
    const isLight = format === 'webp' || (format === 'auto' && uplink.prefersLight(size * wanted.length));
    async function copied(): Promise<Picture | undefined> {
      const bytes = await images.read(file);
      return bytes && shareableCopy({ bytes, extension: extensionOf(file) }, { maxBytes, keepsRecipe, isLight });
    }
    const copy = await (size > LARGE_BYTES ? largeOnesInTurn(copied) : copied());
    if (!copy) continue;
    const name = fileName(id, copy.extension, isAdult);
    files.push({ name, data: copy.bytes, contentType: mediaTypeOf(name) });
  }
  return files;
}

/** The id of the image that `filesFor` named so. */
export function imageIdOf(name: string): string {
  return name.replace(/^SPOILER_|\.\w+$/g, '');
}
