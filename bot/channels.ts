import { type Channel, ChannelType, type PermissionsString } from 'discord.js';
import type { Place } from '../core/base/access/place.js';
import { placeOf } from './actor.js';
import { isRefusal } from './discord-errors.js';
import type { Gateway } from './gateway.js';

const TO_POST = ['ViewChannel', 'AttachFiles'] as const;

export type PostingPermission = Extract<PermissionsString, (typeof TO_POST)[number] | `SendMessages${string}`>;

/** A channel as it stands now. */
export interface ChannelFacts {
  channel: Channel;
  place: Place & { surface: 'discord' };
  /** A forum takes no messages, only new posts. */
  isForum: boolean;
  /** What the bot lacks to post an image there. */
  missing: PostingPermission[];
}

export interface Channels {
  /** Undefined when the channel is gone or hidden from the bot. Rejects while Discord cannot be asked. */
  look(channelId: string): Promise<ChannelFacts | undefined>;
}

export function createChannels(gateway: Gateway): Channels {
  return {
    async look(channelId): Promise<ChannelFacts | undefined> {
      const { client } = gateway;
      if (!client?.isReady() || !gateway.isConnected) throw new Error('Discord is not connected.');
      // Archived threads are not sent at login, so what is not cached is fetched.
      const channel = await client.channels.fetch(channelId).catch((error: unknown) => {
        if (isRefusal(error) && error.status !== 401) return null;
        throw error;
      });
      if (!channel) return undefined;
      const needed = [...TO_POST, channel.isThread() ? 'SendMessagesInThreads' : 'SendMessages'] as const;
      const held = channel.isDMBased() ? undefined : channel.permissionsFor(client.user);
      return {
        channel,
        place: placeOf(channel.isDMBased() ? null : channel.guildId, channelId, channel),
        isForum: channel.type === ChannelType.GuildForum || channel.type === ChannelType.GuildMedia,
        missing: held === undefined ? [] : needed.filter((permission) => !held?.has(permission)),
      };
    },
  };
}
