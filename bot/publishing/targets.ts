import { ChannelType } from 'discord.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import type { Closed, Target } from '../../core/members/schedules/publisher.js';
import type { ChannelFacts } from '../channels.js';

/** Media channels work like forums, but Discord's API description does not allow them in a command's option. */
export const POSTABLE_TYPES = [
  ChannelType.GuildText,
  ChannelType.GuildAnnouncement,
  ChannelType.PublicThread,
  ChannelType.PrivateThread,
  ChannelType.AnnouncementThread,
  ChannelType.GuildForum,
] as const;

/** Whether the bot can post there by itself. `servedGuildIds` is empty when it serves any server. */
export function targetOf(facts: ChannelFacts | undefined, servedGuildIds: readonly string[]): Target | Closed {
  if (!facts) return { closed: phrase('schedule.channelGone') };
  const { channel, place, missing, isForum } = facts;
  if (channel.isDMBased() || !(isForum || POSTABLE_TYPES.some((type) => type === channel.type))) {
    return { closed: phrase('schedule.wrongChannel') };
  }
  const { guildId, client } = channel;
  if (servedGuildIds.length > 0 && !servedGuildIds.includes(guildId)) return { closed: phrase('bot.guildNotAllowed') };
  const held = channel.permissionsFor(client.user);
  // Without history, a post whose answer was lost could not be found again.
  const lacking = [...missing, ...(held?.has('ReadMessageHistory') ? [] : (['ReadMessageHistory'] as const))];
  if (lacking.length > 0) {
    const permissions = { allOf: lacking.map((name) => phrase(`permission.${name}`)) };
    return { closed: phrase('schedule.lacksPermissions', { permissions }) };
  }
  if (channel.isThread() && channel.locked && !held?.has('ManageThreads')) {
    return { closed: phrase('schedule.threadLocked') };
  }
  // As an operator, the bot is exempt from members' quotas, but not from the content rules of the place.
  const rights = { roleIds: [], isModerator: false, isAdmin: false, isOperator: true };
  const lacksThreads =
    !isForum &&
    !held?.has('CreatePublicThreads') &&
    phrase('schedule.lacksPermissions', { permissions: phrase('permission.CreatePublicThreads') });
  const noThreads = channel.isThread() ? phrase('contest.notInThread') : lacksThreads || undefined;
  return {
    guildId,
    isForum,
    noThreads,
    actor: { id: client.user.id, name: client.user.displayName, place, ...rights },
  };
}
