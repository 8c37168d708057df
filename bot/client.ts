import { Client, GatewayIntentBits, Options, Partials, SimpleShardingStrategy } from 'discord.js';

/**
 * A client that stays closed. In discord.js, `destroy()` misses a shard that is between two attempts to connect, and
 * that shard goes on to open a session of its own. Every attempt first asks for the stored session, so a destroyed
 * client never answers that question.
 */
export class BotClient extends Client {
  #isDestroyed = false;

  constructor(api: string) {
    const onlySelf = {
      maxSize: 0,
      keepOverLimit: (user: { id: string; client: Client }) => user.id === user.client.user?.id,
    };
    super({
      // The second tells of deleted posts. It carries no member's words.
      intents: [GatewayIntentBits.Guilds, GatewayIntentBits.GuildMessages],
      // With this, an interaction's own channel data wins over the cache, and threads and DMs are known.
      partials: [Partials.Channel],
      shards: 'auto',
      allowedMentions: { parse: [] },
      rest: { api, handlerSweepInterval: 60_000 },
      makeCache: Options.cacheWithLimits({ MessageManager: 0, UserManager: onlySelf, GuildMemberManager: onlySelf }),
      ws: {
        buildStrategy: (manager) => {
          const { retrieveSessionInfo } = manager.options;
          manager.options.retrieveSessionInfo = (shardId) =>
            this.#isDestroyed ? new Promise<never>(() => undefined) : retrieveSessionInfo(shardId);
          return new SimpleShardingStrategy(manager);
        },
      },
    });
  }

  override destroy(): Promise<void> {
    this.#isDestroyed = true;
    return super.destroy();
  }
}
