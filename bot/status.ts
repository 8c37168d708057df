import { ChannelFlags } from 'discord.js';
import type { DiscordStatus, DiscordView, Named } from '../core/planning/guilds/discord-view.js';
import type { Gateway } from './gateway.js';
import { inviteLink } from './invite.js';

export function viewOf(gateway: Gateway, state: () => DiscordStatus['state']): DiscordView {
  return {
    status(): DiscordStatus {
      const { user, application } = gateway.client ?? {};
      return { state: state(), botName: user?.tag ?? null, inviteUrl: application ? inviteLink(application.id) : null };
    },
    guilds: () => byName(gateway.client?.guilds.cache.values() ?? []),
    guild(id): ReturnType<DiscordView['guild']> {
      const guild = gateway.client?.guilds.cache.get(id);
      if (!guild?.available) return undefined;
      const channels = guild.channels.cache
        .filter((channel) => channel.isTextBased() || channel.isThreadOnly())
        // Discord sends the channels that the bot may not view, but without their names.
        .filter(({ flags }) => !flags.has(ChannelFlags.ChannelObfuscated));
      return { id, name: guild.name, channels: byName(channels.values()), roles: byName(guild.roles.cache.values()) };
    },
  };
}

/** A server has no name while Discord has an outage there. */
function byName(things: Iterable<{ id: string; name?: string }>): Named[] {
  return [...things].map(({ id, name }) => ({ id, name: name ?? id })).sort((a, b) => a.name.localeCompare(b.name));
}
