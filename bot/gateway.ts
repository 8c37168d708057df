import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, DiscordjsErrorCodes, Events, GatewayIntentBits, Options, Partials } from 'discord.js';
import { codeOf, messageOf } from '../core/base/common/errors.js';
import type { Log } from '../core/base/common/log.js';
import { within } from '../core/base/common/within.js';

const CLOSE_MS = 2000;
const FIRST_RETRY_MS = 1000;
/** Discord resets a token that logs in more than 1,000 times a day. */
const LONGEST_RETRY_MS = 120_000;
const WRONG_TOKEN =
  'Discord refused DISCORD_TOKEN. Copy a new one from the Bot page at https://discord.com/developers/applications and restart.';

export interface GatewayOptions {
  token: string;
  api: string;
  log: Log;
  /** Called for each new client, before it logs in. */
  listen(client: Client): void;
}

/** The connection to Discord. It keeps trying until it is in or the token is refused; from there discord.js takes over. */
export class Gateway {
  client: Client | undefined;
  readonly #options: GatewayOptions;
  readonly #closing = new AbortController();
  readonly #shardsDown = new Set<number>();

  constructor(options: GatewayOptions) {
    this.#options = options;
  }

  get isConnected(): boolean {
    return this.client?.isReady() === true && this.#shardsDown.size === 0;
  }

  /** Resolves to the logged-in client, or to undefined if there never will be one. */
  async connect(): Promise<Client<true> | undefined> {
    const { token, log } = this.#options;
    const { signal } = this.#closing;
    for (let pause = FIRST_RETRY_MS; !signal.aborted; pause = Math.min(pause * 2, LONGEST_RETRY_MS)) {
      // A client whose login fails destroys itself.
      const client = this.#createClient();
      try {
        await client.login(token);
        if (!client.isReady()) await once(client, Events.ClientReady, { signal });
        return client as Client<true>;
      } catch (error) {
        if (signal.aborted) break;
        if (codeOf(error) === DiscordjsErrorCodes.TokenInvalid || /Authentication failed/i.test(messageOf(error))) {
          log.error(WRONG_TOKEN);
          break;
        }
        log.warn(`Discord is not reachable (${codeOf(error) ?? messageOf(error)}). Trying again in ${pause / 1000} s.`);
        await client.destroy();
        await sleep(pause, undefined, { signal }).catch(() => undefined);
      }
    }
    return undefined;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    // discord.js may never finish destroying a client that is still logging in.
    if (this.client) await within(CLOSE_MS, this.client.destroy());
  }

  #createClient(): Client {
    const { api, log, listen } = this.#options;
    const onlySelf = { maxSize: 0, keepOverLimit: ({ id }: { id: string }) => id === client.user?.id };
    const client: Client = new Client({
      intents: [GatewayIntentBits.Guilds],
      // With this, an interaction's own channel data wins over the cache, and threads and DMs are known.
      partials: [Partials.Channel],
      shards: 'auto',
      allowedMentions: { parse: [] },
      rest: { api, handlerSweepInterval: 60_000 },
      makeCache: Options.cacheWithLimits({ MessageManager: 0, UserManager: onlySelf, GuildMemberManager: onlySelf }),
    });
    this.#shardsDown.clear();
    client.on(Events.Error, (error) => log.warn(`Discord: ${error.message}`));
    client.on(Events.ShardReconnecting, (shard) => void this.#shardsDown.add(shard));
    client.on(Events.ShardReady, (shard) => void this.#shardsDown.delete(shard));
    client.on(Events.ShardResume, (shard) => void this.#shardsDown.delete(shard));
    client.on(Events.ShardDisconnect, ({ code }, shard) => {
      this.#shardsDown.add(shard);
      if (client.readyAt)
        log.error(`Discord ended the connection for good (code ${code}). Check the token and restart.`);
    });
    listen(client);
    this.client = client;
    return client;
  }
}
