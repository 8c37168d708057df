import { type Client, Events } from 'discord.js';
import { messageOf } from '../core/base/common/errors.js';
import { type Repeating, repeat } from '../core/base/common/repeat.js';
import type { DiscordStatus, DiscordView } from '../core/planning/guilds/discord-view.js';
import type { Services } from '../core/services.js';
import { createChannels } from './channels.js';
import type { Command } from './command.js';
import { withDirectMessages } from './direct-message.js';
import { sendErasureNotice } from './erasure-notices.js';
import { Gateway } from './gateway.js';
import { inviteLink } from './invite.js';
import { LiveMessages } from './live-messages.js';
import { followMembership } from './membership.js';
import { Messenger } from './messenger.js';
import { createOrders } from './orders.js';
import type { BotParts } from './parts.js';
import { createPosts } from './posts.js';
import { startPublishing } from './publisher.js';
import { withReadyPing } from './ready-ping.js';
import { registerCommands } from './registration.js';
import { createResultComposer } from './result-composer.js';
import { createResultSender } from './result-sender.js';
import { createRouter } from './router.js';
import { DiscordSight } from './sight.js';
import { viewOf } from './status.js';

/** The uplink gives each upload a shorter limit, by its size. */
const LONGEST_UPLOAD_MS = 10 * 60_000;
const REGISTER_RETRY_MS = 30_000;

export interface Bot {
  /** Connected, with its commands registered. */
  isReady(): boolean;
  view: DiscordView;
  close(): Promise<void>;
}

/** Returns at once and connects in the background, so that Discord being away holds up nothing else. */
export function startBot(token: string, commands: readonly Command[], services: Services): Bot {
  const { settings, deliveries, log } = services;
  const api = settings.DISCORD_API_URL;
  // Progress has a client of its own, which drops what is rate-limited, so that no result ever queues behind it.
  const live = new LiveMessages(
    services,
    new Messenger(api, token, services.uplink, { rejectOnRateLimit: () => true }),
  );
  const messenger = new Messenger(api, token, services.uplink, { timeout: LONGEST_UPLOAD_MS });
  const gateway = new Gateway({ token, api, log, listen: (client) => client.on(Events.InteractionCreate, route) });
  const compose = withDirectMessages(createResultComposer(services));
  const reach = { ...services, messenger, channels: createChannels(gateway), compose };
  const parts: BotParts = { ...reach, posts: createPosts(reach) };
  const sight = new DiscordSight(parts);
  services.audiences.attach(sight);
  services.privacy.sendNoticesWith((erasure) => sendErasureNotice(parts, erasure));
  const resultSender = withReadyPing(createResultSender({ ...parts, live }), parts);
  const route: ReturnType<typeof createRouter> = createRouter({
    ...parts,
    commands,
    orders: createOrders(parts, live),
  });
  let isRegistered = false;
  let registering: Repeating | undefined;

  async function register({ rest, application }: Client<true>): Promise<void> {
    try {
      if (!isRegistered) await registerCommands(rest, application.id, commands, services);
      isRegistered = true;
    } catch (error) {
      log.warn(`The commands could not be registered (${messageOf(error)}). Trying again shortly.`);
    }
  }

  async function connect(): Promise<void> {
    const client = await gateway.connect();
    if (!client) return;
    log.info(`Logged in to Discord as ${client.user.tag}. Invite the bot with ${inviteLink(client.application.id)}`);
    sight.follow(client);
    await register(client);
    if (!isRegistered) registering = repeat(REGISTER_RETRY_MS, log, () => register(client));
    await Promise.all([startPublishing(parts), followMembership(client, parts)]);
  }

  for (const starting of [connect(), deliveries.start(resultSender), services.studio.start()]) {
    starting.catch((error: unknown) => log.error(`The bot could not start: ${messageOf(error)}`));
  }
  const isReady = (): boolean => gateway.isConnected && isRegistered;
  const state = (): DiscordStatus['state'] => {
    if (gateway.isRefused) return 'refused';
    return isReady() ? 'connected' : 'connecting';
  };
  return {
    isReady,
    view: viewOf(gateway, state),
    async close(): Promise<void> {
      await Promise.all([gateway.close(), live.close(), registering?.stop()]);
    },
  };
}
