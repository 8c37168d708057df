import { type Client, Events, GatewayDispatchEvents, type GatewayReadyDispatchData } from 'discord.js';
import type { BotParts } from './parts.js';

/** Tells privacy which servers the bot is in. One that is down stays in the cache, and is no GuildDelete. */
export async function followMembership(client: Client<true>, { privacy: { departures } }: BotParts): Promise<void> {
  const { cache } = client.guilds;
  client.on(Events.GuildDelete, ({ id }) => void departures.left(id));
  client.ws.on(GatewayDispatchEvents.GuildCreate, ({ id }: { id: string }) => void departures.joined(id));
  // A new session replays nothing, and discord.js keeps the servers that are missing from it.
  client.ws.on(GatewayDispatchEvents.Ready, ({ guilds }: GatewayReadyDispatchData, shardId: number) => {
    const present = new Set(guilds.map(({ id }) => id));
    cache.sweep((guild) => guild.shardId === shardId && !present.has(guild.id));
    void departures.rollCall([...cache.keys(), ...present]);
  });
  await departures.rollCall([...cache.keys()]);
}
