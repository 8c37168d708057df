import {
  type APIActionRowComponent,
  type APIChannel,
  type APIComponentInMessageActionRow,
  type APIMessage,
  MessageFlags,
  type RawFile,
  REST,
  type RESTOptions,
  type RequestData,
  type RouteLike,
  Routes,
} from 'discord.js';
import type { Uplink } from '../core/rendering/gallery/uplink.js';
import { BOT_UPLOAD_LIMIT, type Destination } from './destination.js';

export type Row = APIActionRowComponent<APIComponentInMessageActionRow>;

/** A whole message. Without `files`, an edit keeps the attachments that the message has. */
export interface View {
  content: string;
  components: Row[];
  files?: (RawFile & { data: Buffer })[];
}

/** One way to reach a message that exists. */
export interface MessageRoute {
  path: RouteLike;
  asBot: boolean;
  uploadLimit: number;
}

const RECENT_MESSAGES = 100;

/** The ways to a request's message, best first: the interaction's token while it lives, then the bot's own. */
export function routesTo(destination: Destination, messageId: string | null, isPrivate: boolean): MessageRoute[] {
  const { applicationId, token, tokenExpiresAt, channelId, uploadLimit } = destination;
  const routes: MessageRoute[] = [];
  if (Date.now() < tokenExpiresAt)
    routes.push({ path: Routes.webhookMessage(applicationId, token), asBot: false, uploadLimit });
  if (messageId && !isPrivate) routes.push(botRoute(channelId, messageId));
  return routes;
}

export function botRoute(channelId: string, messageId: string): MessageRoute {
  return { path: Routes.channelMessage(channelId, messageId), asBot: true, uploadLimit: BOT_UPLOAD_LIMIT };
}

/** Sends and edits messages over REST alone, so it works while the gateway is down. It never retries by itself. */
export class Messenger {
  readonly #asBot: REST;
  readonly #asWebhook: REST;
  readonly #uplink: Uplink;

  constructor(api: string, token: string, uplink: Uplink, tuning: Partial<RESTOptions>) {
    this.#uplink = uplink;
    // Every interaction token gets a rate-limit bucket of its own, and they would pile up for an hour.
    const options = { api, retries: 0, handlerSweepInterval: 60_000, ...tuning };
    this.#asBot = new REST(options).setToken(token);
    // Interaction routes are outside the global limit of 50 a second.
    this.#asWebhook = new REST({ ...options, globalRequestsPerSecond: 1000 });
  }

  edit({ path, asBot }: MessageRoute, view: View): Promise<APIMessage> {
    return this.#send(view, (signal) => this.#rest(asBot).patch(path, { ...requestOf(view), auth: asBot, signal }));
  }

  read({ path, asBot }: MessageRoute): Promise<APIMessage> {
    return this.#rest(asBot).get(path, { auth: asBot }) as Promise<APIMessage>;
  }

  async remove({ path, asBot }: MessageRoute): Promise<void> {
    await this.#rest(asBot).delete(path, { auth: asBot });
  }

  /** For a few minutes, Discord answers a repeated `nonce` with the message that it already has. */
  post(channelId: string, view: View, nonce: string): Promise<APIMessage> {
    const request = requestOf(view, { nonce, enforce_nonce: true });
    return this.#send(view, (signal) => this.#asBot.post(Routes.channelMessages(channelId), { ...request, signal }));
  }

  /** The one kind of message that notifies somebody. A private one needs the interaction's token to be alive. */
  async ping(userId: string, content: string, to: Destination, isPrivate: boolean, nonce: string): Promise<void> {
    const body = { content, allowed_mentions: { users: [userId] } };
    if (!isPrivate)
      await this.#asBot.post(Routes.channelMessages(to.channelId), { body: { ...body, nonce, enforce_nonce: true } });
    else if (Date.now() < to.tokenExpiresAt) {
      await this.#asWebhook.post(Routes.webhook(to.applicationId, to.token), {
        body: { ...body, flags: MessageFlags.Ephemeral },
        auth: false,
      });
    }
  }

  /** The id of the bot's direct messages with a member, the same each time. A refusal comes only with a message. */
  async openDm(userId: string): Promise<string> {
    const channel = await this.#asBot.post(Routes.userChannels(), { body: { recipient_id: userId } });
    return (channel as APIChannel).id;
  }

  recent(channelId: string): Promise<APIMessage[]> {
    const query = new URLSearchParams({ limit: String(RECENT_MESSAGES) });
    return this.#asBot.get(Routes.channelMessages(channelId), { query }) as Promise<APIMessage[]>;
  }

  #send({ files = [] }: View, request: (signal: AbortSignal) => Promise<unknown>): Promise<APIMessage> {
    const bytes = files.reduce((sum, { data }) => sum + data.length, 0);
    return this.#uplink.carry(bytes, request) as Promise<APIMessage>;
  }

  #rest(asBot: boolean): REST {
    return asBot ? this.#asBot : this.#asWebhook;
  }
}

function requestOf({ content, components, files }: View, extra: object = {}): RequestData {
  // Listing only the new files is what removes the old ones.
  const attachments = files?.map(({ name }, id) => ({ id, filename: name }));
  // An edit does not inherit the original's mention rules.
  return { files, body: { content, components, attachments, allowed_mentions: { parse: [] }, ...extra } };
}
