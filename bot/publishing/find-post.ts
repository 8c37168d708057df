import {
  type APIMessage,
  type APIThreadChannel,
  type REST,
  type RESTGetAPIChannelThreadsArchivedPublicResult,
  type RESTGetAPIGuildThreadsResult,
  Routes,
  SnowflakeUtil,
} from 'discord.js';
import type { Attempt, Posted } from '../../core/members/schedules/publisher.js';
import { imageIdOf } from '../attachments.js';
import type { ChannelFacts } from '../channels.js';
import { means } from '../discord-errors.js';
import { stampOf } from './post-text.js';

const PAGE_SIZE = 100;
const MAX_PAGES = 20;
/** This machine's clock need not agree with Discord's. */
const CLOCK_SLACK_MS = 10 * 60_000;

export function postedOf({ id, channel_id, attachments }: APIMessage): Posted {
  const imageIds = attachments.map(({ filename }) => imageIdOf(filename));
  return { channelId: channel_id, messageId: id, imageIds };
}

/** Looks for the message of an attempt whose answer was lost. A nonce lasts only minutes, and a forum post has none. */
export async function findPost(rest: REST, facts: ChannelFacts, attempt: Attempt): Promise<Posted | undefined> {
  const isIt = (message: APIMessage): boolean =>
    message.content.includes(stampOf(attempt)) &&
    postedOf(message).imageIds.some((id) => attempt.imageIds.includes(id));
  const message = await findOwnMessage(rest, facts, attempt.firstSentAt, isIt);
  return message && postedOf(message);
}

export async function findOwnMessage(
  rest: REST,
  facts: ChannelFacts,
  since: number,
  isIt: (message: APIMessage) => boolean,
): Promise<APIMessage | undefined> {
  const after = SnowflakeUtil.generate({ timestamp: since - CLOCK_SLACK_MS });
  for await (const message of (facts.isForum ? forumPosts : messages)(rest, facts, after)) {
    if (message.author.id === facts.channel.client.user.id && isIt(message)) return message;
  }
  return undefined;
}

async function* messages(rest: REST, { channel }: ChannelFacts, from: bigint): AsyncGenerator<APIMessage> {
  let after = from;
  for (let pages = 0; pages < MAX_PAGES; pages++) {
    const query = new URLSearchParams({ after: String(after), limit: String(PAGE_SIZE) });
    const page = (await rest.get(Routes.channelMessages(channel.id), { query })) as APIMessage[];
    yield* page;
    if (page.length < PAGE_SIZE) return;
    for (const { id } of page) if (BigInt(id) > after) after = BigInt(id);
  }
}

async function* forumPosts(rest: REST, { channel, place }: ChannelFacts, after: bigint): AsyncGenerator<APIMessage> {
  const query = new URLSearchParams({ limit: String(PAGE_SIZE) });
  const lists = [
    (await rest.get(Routes.guildActiveThreads(place.guildId ?? ''))) as RESTGetAPIGuildThreadsResult,
    (await rest.get(Routes.channelThreads(channel.id, 'public'), {
      query,
    })) as RESTGetAPIChannelThreadsArchivedPublicResult,
  ];
  for (const { id, parent_id, owner_id } of lists.flatMap(({ threads }) => threads as APIThreadChannel[])) {
    if (parent_id !== channel.id || owner_id !== channel.client.user.id || BigInt(id) <= after) continue;
    try {
      // A forum post's first message has the id of its thread.
      yield (await rest.get(Routes.channelMessage(id, id))) as APIMessage;
    } catch (error) {
      if (!means(error, 'messageGone', 'channelClosed')) throw error;
    }
  }
}
