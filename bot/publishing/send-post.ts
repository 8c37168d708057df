import { type APIMessage, type Channel, ChannelFlags, REST, Routes } from 'discord.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import type { Settings } from '../../core/base/settings/schema.js';
import type { Post, Publisher } from '../../core/members/schedules/publisher.js';
import { type Files, filesFor, imageIdOf } from '../attachments.js';
import { BOT_UPLOAD_LIMIT } from '../destination.js';
import { isRefusal, means } from '../discord-errors.js';
import type { BotParts } from '../parts.js';
import { postedOf } from './find-post.js';
import { postText, threadName } from './post-text.js';

const UPLOAD_TIMEOUT_MS = 120_000;
const MAX_SHRINKS = 3;

/** For forums. The gateway's own client repeats a failed request, which would open a second thread. */
export function createRest({ DISCORD_API_URL: api, DISCORD_TOKEN: token = '' }: Settings): REST {
  return new REST({ api, retries: 0, timeout: UPLOAD_TIMEOUT_MS }).setToken(token);
}

export async function sendPost(parts: BotParts, rest: REST, post: Post): ReturnType<Publisher['post']> {
  const facts = await parts.channels.look(post.channelId);
  if (!facts || facts.channel.isDMBased()) return { closed: phrase('schedule.channelGone') };
  const { guild } = facts.channel;
  const voice = parts.phrasebook.voiceFor(guild.preferredLocale);
  let uploadLimit = BOT_UPLOAD_LIMIT;
  for (let shrinks = 0; ; shrinks++) {
    const files = await filesFor(parts, post.images, { guildId: guild.id, uploadLimit });
    if (files.length === 0) return undefined;
    const images = post.images.filter(({ id }) => files.some(({ name }) => imageIdOf(name) === id));
    const content = postText({ ...post, images }, voice);
    try {
      const message = facts.isForum
        ? await openThread(rest, facts.channel, threadName(post, voice), content, files)
        : await parts.messenger.post(post.channelId, { content, components: [], files }, post.id);
      return postedOf(message);
    } catch (error) {
      // A refused bot token says nothing about this post, and the operator may yet correct it.
      if (!isRefusal(error) || error.status === 401) throw error;
      const refused = phrase('schedule.refused', { reason: error.message });
      if (means(error, 'channelClosed') || error.status === 403) return { closed: refused };
      if (!means(error, 'tooLarge') || shrinks === MAX_SHRINKS) return { refused };
      uploadLimit = Math.max(...files.map(({ data }) => data.length)) / 2;
    }
  }
}

export async function openThread(
  rest: REST,
  forum: Channel,
  name: string,
  content: string,
  files: Files,
): Promise<APIMessage> {
  const attachments = files.map((file, id) => ({ id, filename: file.name }));
  const message = { content, attachments, allowed_mentions: { parse: [] } };
  const body = { name, message, applied_tags: requiredTags(forum) };
  return ((await rest.post(Routes.threads(forum.id), { body, files })) as { message: APIMessage }).message;
}

function requiredTags(forum: Channel): string[] {
  if (!forum.isThreadOnly() || !forum.flags.has(ChannelFlags.RequireTag)) return [];
  const tag = forum.availableTags.find(({ moderated }) => !moderated) ?? forum.availableTags[0];
  return tag ? [tag.id] : [];
}
