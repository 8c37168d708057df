import type { RepliableInteraction } from 'discord.js';
import { z } from 'zod';

/** A minute short of Discord's fifteen, to allow for a slow upload. */
const TOKEN_LIFE_MS = 14 * 60_000;
/** The lowest limit that Discord has had. An interaction's own limit may include the member's Nitro. */
export const BOT_UPLOAD_LIMIT = 10 * 1024 * 1024;

const destinationSchema = z.object({
  applicationId: z.string(),
  channelId: z.string(),
  token: z.string(),
  tokenExpiresAt: z.number(),
  locale: z.string(),
  uploadLimit: z.number(),
});

/** Where a request is answered. Stored with the request, so that any later process can answer. */
export type Destination = z.infer<typeof destinationSchema>;

export function destinationOf(interaction: RepliableInteraction): Destination {
  return {
    applicationId: interaction.applicationId,
    channelId: interaction.channelId ?? '',
    token: interaction.token,
    // By this machine's clock, which need not agree with Discord's.
    tokenExpiresAt: Date.now() + TOKEN_LIFE_MS,
    locale: interaction.locale,
    uploadLimit: interaction.attachmentSizeLimit || BOT_UPLOAD_LIMIT,
  };
}

export function readDestination(stored: unknown): Destination | undefined {
  return destinationSchema.safeParse(stored).data;
}
