import { RESTJSONErrorCodes as Code, DiscordAPIError, HTTPError } from 'discord.js';
import { codeOf } from '../core/base/common/errors.js';

const MEANINGS = {
  tokenDead: [Code.InvalidWebhookToken, Code.UnknownWebhook],
  messageGone: [Code.UnknownMessage],
  channelClosed: [Code.UnknownChannel, Code.UnknownGuild, Code.MissingAccess, Code.ThreadLocked],
  channelDeleted: [Code.UnknownChannel],
  notPermitted: [Code.MissingPermissions],
  dmClosed: [Code.CannotSendMessagesToThisUser, Code.CannotSendMessagesToThisUserDueToHavingNoMutualGuilds],
  threadArchived: [Code.InvalidActionOnArchivedThread],
  tooLarge: [Code.RequestEntityTooLarge, Code.FileUploadedExceedsMaximumSize],
  textBlocked: [Code.MessageWasBlockedByAutomaticModeration, Code.MessageBlockedByHarmfulLinksFilter],
} satisfies Record<string, number[]>;

const NO_CONNECTION = [
  'ECONNREFUSED',
  'ENOTFOUND',
  'EAI_AGAIN',
  'ENETUNREACH',
  'EHOSTUNREACH',
  'UND_ERR_CONNECT_TIMEOUT',
];

export type Meaning = keyof typeof MEANINGS;

export function isDiscordError(error: unknown): error is DiscordAPIError | HTTPError {
  return error instanceof DiscordAPIError || error instanceof HTTPError;
}

/** Discord understood the request and said no, so sending it again would not help. */
export function isRefusal(error: unknown): error is DiscordAPIError {
  // A rate limit in all but its status.
  if (error instanceof DiscordAPIError && error.code === Code.OpeningDirectMessagesTooFast) return false;
  // Any other 4xx without a code of Discord's comes from something on the way, such as a passing block by Cloudflare.
  return error instanceof DiscordAPIError && (Number(error.code) > 0 || [400, 401, 413].includes(error.status));
}

/** False when Discord, or something on the way, turned the request away, or when no connection was made. */
export function mayHaveArrived(error: unknown): boolean {
  if (isDiscordError(error)) return error.status >= 500 && error.status !== 503;
  const cause = error instanceof Error ? error.cause : undefined;
  return !NO_CONNECTION.includes(codeOf(error) ?? codeOf(cause) ?? '');
}

export function means(error: unknown, ...meanings: Meaning[]): boolean {
  if (!isRefusal(error)) return false;
  // A proxy answers 413 with no code of Discord's.
  const code = error.status === 413 ? Code.RequestEntityTooLarge : Number(error.code);
  return meanings.some((meaning) => (MEANINGS[meaning] as number[]).includes(code));
}
