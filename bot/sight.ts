import { ChannelType, type Client, GatewayDispatchEvents, type NonThreadGuildBasedChannel as Room } from 'discord.js';
import { channelOf } from '../core/base/access/actor.js';
import { messageOf } from '../core/base/common/errors.js';
import type { Sight } from '../core/rendering/gallery/audiences.js';
import { isRefusal, means } from './discord-errors.js';
import { botRoute } from './messenger.js';
import type { BotParts } from './parts.js';
import { canView, isSubsetOf } from './viewers.js';

const MOST_REMEMBERED = 10_000;
const MISSING_MS = 60_000;

/** Tells the gallery who can see which channel, and which posts are still there. */
export class DiscordSight implements Sight {
  readonly #parts: BotParts;
  /** Messages that were found in this session. From then on the gateway tells of their deletion. */
  readonly #found = new Set<string>();
  /** Channels that Discord did not show, so that a page of their pictures costs one request. */
  readonly #missing = new Map<string, number>();

  constructor(parts: BotParts) {
    this.#parts = parts;
  }

  memberSees: Sight['memberSees'] = async (member, channelId) => {
    if (channelId === channelOf(member)) return true;
    const room = await this.#roomOf(channelId);
    return room !== undefined && canView(room, member);
  };

  channelSees: Sight['channelSees'] = async (actor, channelId) => {
    const here = channelOf(actor) ?? '';
    if (channelId === here) return true;
    const [room, other] = [await this.#roomOf(here, { evenIfPrivate: true }), await this.#roomOf(channelId)];
    return room !== undefined && other !== undefined && isSubsetOf(room, other);
  };

  async isPosted(channelId: string, messageId: string): Promise<boolean> {
    if (this.#found.has(messageId)) return true;
    try {
      await this.#parts.messenger.read(botRoute(channelId, messageId));
    } catch (error) {
      if (!isRefusal(error) || error.status === 401) throw error;
      // Any other refusal only means that the bot may not read the channel's history.
      if (means(error, 'messageGone', 'channelDeleted')) {
        await this.#parts.moderation.notePostDeleted(messageId);
        return false;
      }
    }
    if (this.#found.size >= MOST_REMEMBERED) this.#found.clear();
    this.#found.add(messageId);
    return true;
  }

  follow({ ws }: Client<true>): void {
    const deleted = (ids: string[]): void => {
      for (const id of ids) this.#inBackground(this.#parts.moderation.notePostDeleted(id));
    };
    ws.on(GatewayDispatchEvents.MessageDelete, ({ id }: { id: string }) => deleted([id]));
    ws.on(GatewayDispatchEvents.MessageDeleteBulk, ({ ids }: { ids: string[] }) => deleted(ids));
    // A new session replays nothing of what happened before it.
    ws.on(GatewayDispatchEvents.Ready, () => this.#inBackground(this.#catchUp()));
    this.#inBackground(this.#catchUp());
  }

  /** Other pictures are looked for when they are about to be shown. These already have a copy somewhere. */
  async #catchUp(): Promise<void> {
    const { moderation, audiences } = this.#parts;
    this.#found.clear();
    for (const imageId of await moderation.latelyFeatured()) await audiences.isStillPosted(imageId);
  }

  /** The channel whose permissions decide. A private thread's members are unknown, so nobody outside it counts. */
  async #roomOf(channelId: string, { evenIfPrivate = false } = {}): Promise<Room | undefined> {
    const { channels, clock } = this.#parts;
    if (clock.elapsed() < (this.#missing.get(channelId) ?? 0)) return undefined;
    const channel = (await channels.look(channelId))?.channel;
    if (!channel) this.#missing.set(channelId, clock.elapsed() + MISSING_MS);
    if (!channel || channel.isDMBased()) return undefined;
    if (!channel.isThread()) return channel;
    return channel.type === ChannelType.PrivateThread && !evenIfPrivate ? undefined : (channel.parent ?? undefined);
  }

  #inBackground(work: Promise<unknown>): void {
    work.catch((error: unknown) => this.#parts.log.debug(`A deleted post was not noted (${messageOf(error)}).`));
  }
}
