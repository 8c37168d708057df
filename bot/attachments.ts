import { extensionOf, mediaTypeOf } from '../core/rendering/gallery/media-types.js';
import { shareableCopy } from '../core/rendering/gallery/shareable.js';
import type { Services } from '../core/services.js';
import type { View } from './messenger.js';
import { fileName } from './views/caption.js';

/** Discord's cap on a whole request, less room for the rest of it. */
const REQUEST_LIMIT = 24 * 1024 * 1024;

export type Files = NonNullable<View['files']>;

/** Stored images as one message's attachments, named by their ids. One that is gone or cannot fit is left out. */
export async function filesFor(
  { images, guilds }: Pick<Services, 'images' | 'guilds'>,
  wanted: readonly { id: string; file: string; isAdult: boolean }[],
  { guildId, uploadLimit }: { guildId: string | null; uploadLimit: number },
): Promise<Files> {
  const maxBytes = Math.min(uploadLimit, REQUEST_LIMIT / wanted.length);
  const keepsRecipe = guilds.settingsOf(guildId).recipe_in_files;
  const files: Files = [];
  for (const { id, file, isAdult } of wanted) {
    const bytes = await images.read(file);
    const copy = bytes && (await shareableCopy({ bytes, extension: extensionOf(file) }, { maxBytes, keepsRecipe }));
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
