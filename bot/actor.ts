import { type Channel, type Interaction, PermissionFlagsBits } from 'discord.js';
import type { Actor } from '../core/base/access/actor.js';
import type { Place } from '../core/base/access/place.js';

export function actorOf(interaction: Interaction, operatorIds: readonly string[]): Actor {
  const { user, member, guildId, channelId, channel, memberPermissions } = interaction;
  const roles = member?.roles ?? [];
  return {
    id: user.id,
    name: user.displayName,
    place: placeOf(guildId, channelId ?? '', channel),
    roleIds: Array.isArray(roles) ? roles : [...roles.cache.keys()],
    isModerator: memberPermissions?.any([PermissionFlagsBits.ManageMessages, PermissionFlagsBits.ManageGuild]) ?? false,
    isAdmin: memberPermissions?.has(PermissionFlagsBits.ManageGuild) ?? false,
    isOperator: operatorIds.includes(user.id),
  };
}

/** A thread has no restriction of its own. A channel that is not known counts as unrestricted. */
export function placeOf(
  guildId: string | null,
  channelId: string,
  channel: Channel | null,
): Place & { surface: 'discord' } {
  const governing = channel?.isThread() ? channel.parent : channel;
  const ageRestricted = Boolean(governing && 'nsfw' in governing && governing.nsfw);
  const parentId = (channel?.isThread() && channel.parentId) || undefined;
  return { surface: 'discord', guildId, channelId, parentId, ageRestricted };
}
