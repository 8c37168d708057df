export const DISCORD_STATES = ['off', 'connecting', 'refused', 'connected'] as const;

export interface Named {
  id: string;
  name: string;
}

export interface DiscordStatus {
  state: (typeof DISCORD_STATES)[number];
  botName: string | null;
  inviteUrl: string | null;
}

/** What the bot knows of Discord, for the surfaces that cannot reach the bot. It asks Discord nothing. */
export interface DiscordView {
  status(): DiscordStatus;
  guilds(): Named[];
  /** With the channels that take posts. */
  guild(id: string): (Named & { channels: Named[]; roles: Named[] }) | undefined;
}

/** While there is no bot. */
export function noDiscord(state: 'off' | 'connecting'): DiscordView {
  return { status: () => ({ state, botName: null, inviteUrl: null }), guilds: () => [], guild: () => undefined };
}
