import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Client, DiscordjsErrorCodes, Events, Status } from 'discord.js';
import { codeOf, messageOf } from '../core/base/common/errors.js';
import type { Log } from '../core/base/common/log.js';
import { within } from '../core/base/common/within.js';
import { BotClient } from './client.js';

const CLOSE_MS = 2000;
const FIRST_RETRY_MS = 1000;
/** Discord resets a token that logs in more than 1,000 times a day. */
const LONGEST_RETRY_MS = 120_000;
/** Discord drops every connection now and then. It is an outage when the next attempt fails too. */
const DROPS_IN_OUTAGE = 2;
const OUTAGE = 'The connection to Discord is down, so commands get no answer. Troupe keeps trying, and jobs go on.';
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
  /** Since the last time that every shard was connected. */
  #drops = 0;
  #firstDropAt = 0;
  #isRefused = false;

  constructor(options: GatewayOptions) {
    this.#options = options;
  }

  get isConnected(): boolean {
    return this.client?.isReady() === true && this.client.ws.shards.every(({ status }) => status === Status.Ready);
  }

  /** Discord has said no for good, as to a wrong token. */
  get isRefused(): boolean {
    return this.#isRefused;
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
          this.#isRefused = true;
          break;
        }
        log.warn(`Discord is not reachable (${codeOf(error) ?? messageOf(error)}). Trying again in ${pause / 1000} s.`);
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
    const client = new BotClient(api);
    client.on(Events.Error, (error) => log.warn(`Discord: ${error.message}`));
    client.on(Events.ShardReconnecting, () => this.#noteDrop());
    client.on(Events.ShardReady, () => this.#noteReturn(client));
    client.on(Events.ShardResume, () => this.#noteReturn(client));
    client.on(Events.ShardDisconnect, ({ code }) => {
      if (!client.readyAt) return;
      this.#isRefused = true;
      log.error(`Discord ended the connection for good (code ${code}). Check the token and restart.`);
    });
    listen(client);
    this.client = client;
    return client;
  }

  #noteDrop(): void {
    if (this.#closing.signal.aborted) return;
    this.#drops++;
    if (this.#drops === 1) this.#firstDropAt = performance.now();
    if (this.#drops === DROPS_IN_OUTAGE) this.#options.log.warn(OUTAGE);
  }

  #noteReturn({ ws }: Client): void {
    if (ws.shards.some(({ status }) => status !== Status.Ready)) return;
    const seconds = Math.round((performance.now() - this.#firstDropAt) / 1000);
    if (this.#drops >= DROPS_IN_OUTAGE) this.#options.log.info(`The connection to Discord is back after ${seconds} s.`);
    this.#drops = 0;
  }
}
