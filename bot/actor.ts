import { type Channel, type Interaction, PermissionFlagsBits } from 'discord.js';
import type { Actor } from '../core/access/actor.js';

export function actorOf(interaction: Interaction, operatorIds: readonly string[]): Actor {
  const { user, member, guildId, channelId, channel, memberPermissions } = interaction;
  const roles = member?.roles ?? [];
  return {
    id: user.id,
    name: user.displayName,
    place: { surface: 'discord', guildId, channelId: channelId ?? '', ageRestricted: isAgeRestricted(channel) },
    roleIds: Array.isArray(roles) ? roles : [...roles.cache.keys()],
    isModerator: memberPermissions?.any([PermissionFlagsBits.ManageMessages, PermissionFlagsBits.ManageGuild]) ?? false,
    isOperator: operatorIds.includes(user.id),
  };
}

/** A thread has no restriction of its own. A channel that is not known counts as unrestricted. */
export function isAgeRestricted(channel: Channel | null | undefined): boolean {
  const governing = channel?.isThread() ? channel.parent : channel;
  return Boolean(governing && 'nsfw' in governing && governing.nsfw);
}
