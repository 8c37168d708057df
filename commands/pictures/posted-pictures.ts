import type { Message } from 'discord.js';
import type { PictureLink } from '../../core/rendering/uploads/download.js';

interface Media {
  url: string;
  proxy_url?: string;
}

/** Links to what a message shows as a picture, the likeliest first. A forwarded message counts too. */
export function postedPictures(message: Message): PictureLink[] {
  return [message, ...message.messageSnapshots.values()].flatMap(({ attachments, embeds, components }) => {
    const shown = [
      ...embeds.map(({ data }) => data.image),
      ...mediaIn(components.map((component) => component.toJSON())),
      ...embeds.map(({ data }) => data.thumbnail),
    ];
    return [
      ...attachments.filter(({ contentType }) => contentType?.startsWith('image/') ?? true).values(),
      // The proxy has Discord's copy of a picture from another site.
      ...shown.flatMap((media) => [media?.url, media?.proxy_url].flatMap((url) => (url ? [{ url }] : []))),
    ];
  });
}

/** Galleries and thumbnails, however they are nested. */
function mediaIn(part: unknown): Media[] {
  if (typeof part !== 'object' || part === null) return [];
  return 'media' in part ? [part.media as Media] : Object.values(part).flatMap(mediaIn);
}
