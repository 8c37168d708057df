import type { Publisher } from '../core/members/schedules/publisher.js';
import type { BotParts } from './parts.js';
import { announce } from './publishing/announce.js';
import { findPost } from './publishing/find-post.js';
import { createRest, sendPost } from './publishing/send-post.js';
import { targetOf } from './publishing/targets.js';

/** Gives schedules and the showcase their way to Discord. */
export function startPublishing(parts: BotParts): Promise<void> {
  const { schedules, channels, settings } = parts;
  const rest = createRest(settings);
  return schedules.attach({
    inspect: async (channelId) => targetOf(await channels.look(channelId), settings.DISCORD_GUILD_IDS),
    async find(attempt): ReturnType<Publisher['find']> {
      const facts = await channels.look(attempt.channelId);
      return facts && !facts.missing.includes('ViewChannel') ? findPost(rest, facts, attempt) : undefined;
    },
    announce: (announcement) => announce(parts, rest, announcement),
    post: (post) => sendPost(parts, rest, post),
  });
}
