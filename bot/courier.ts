import type { APIMessage } from 'discord.js';
import type { Voice } from '../core/phrases/phrasebook.js';
import type { Courier, DeliveryOutcome } from '../core/queue/deliveries.js';
import type { RequestRecord } from '../core/queue/records.js';
import type { Services } from '../core/services/services.js';
import type { Channels } from './channels.js';
import { BOT_UPLOAD_LIMIT, type Destination, readDestination } from './destination.js';
import { isRefusal, means } from './discord-errors.js';
import type { LiveMessages } from './live-messages.js';
import { botRoute, type MessageRoute, type Messenger, routesTo, type View } from './messenger.js';
import { createRecheck } from './recheck.js';
import type { ResultComposer } from './result-composer.js';
import { headline } from './views/caption.js';

const MAX_ADJUSTMENTS = 5;

export interface CourierOptions extends Pick<Services, 'deliveries' | 'phrasebook' | 'planner'> {
  channels: Channels;
  messenger: Messenger;
  live: LiveMessages;
  compose: ResultComposer;
}

/** Puts a result into its request's own message, or failing that into a new one. Editing twice leaves one message. */
export function createCourier(options: CourierOptions): Courier {
  const recheck = createRecheck(options);
  options.live.showPreviewsIf(recheck);
  return async (request) => {
    const destination = readDestination(request.destination);
    if (!destination) return { undeliverable: 'It has no destination on Discord.' };
    try {
      if (await recheck(request, destination.channelId)) return await new Delivery(options, request, destination).run();
      // The label is the member's own words, so it goes with the images.
      const delivery = new Delivery(options, { ...request, label: '' }, destination);
      return await (request.jobs.some(({ image }) => image) ? delivery.withhold() : delivery.run());
    } catch (error) {
      // A refused bot token says nothing about this delivery, and the operator may yet correct it.
      if (!isRefusal(error) || error.status === 401) throw error;
      return { undeliverable: `Discord refused it (${error.message}).` };
    }
  };
}

class Delivery {
  readonly #options: CourierOptions;
  readonly #request: RequestRecord;
  readonly #destination: Destination;
  readonly #voice: Voice;

  constructor(options: CourierOptions, request: RequestRecord, destination: Destination) {
    this.#options = options;
    this.#request = request;
    this.#destination = destination;
    this.#voice = options.phrasebook.voiceFor(destination.locale);
  }

  async run(): Promise<DeliveryOutcome> {
    const { id, isPrivate, jobs } = this.#request;
    const { messageId, editing } = await this.#options.live.handOver(id);
    for (const route of routesTo(this.#destination, this.#request.messageId ?? messageId ?? null, isPrivate)) {
      try {
        return await this.#edit(route, editing);
      } catch (error) {
        if (!means(error, 'tokenDead', 'messageGone', 'threadArchived')) throw error;
      }
    }
    if (isPrivate) return { undeliverable: 'It is private, and its message can no longer be reached.' };
    if (jobs.every(({ status }) => status === 'cancelled')) return { undeliverable: 'It was cancelled.' };
    return this.#postAnew();
  }

  /** Leaves a notice in the request's own message, and posts nothing new. */
  async withhold(): Promise<DeliveryOutcome> {
    const { live, messenger } = this.#options;
    const { id, isPrivate } = this.#request;
    const { messageId, editing } = await live.handOver(id);
    await editing;
    const notice = {
      content: `${headline(this.#request)}\n${this.#voice.say('admit.withheld')}`,
      components: [],
      files: [],
    };
    for (const route of routesTo(this.#destination, this.#request.messageId ?? messageId ?? null, isPrivate)) {
      try {
        await messenger.edit(route, notice);
        break;
      } catch (error) {
        if (!means(error, 'tokenDead', 'messageGone', 'threadArchived')) throw error;
      }
    }
    return { undeliverable: 'The content rules of its channel no longer allow it.' };
  }

  /** The result never waits for a progress edit. If that edit lands later and covers it, the result is sent again. */
  async #edit(route: MessageRoute, editing?: Promise<unknown>): Promise<DeliveryOutcome> {
    const { messenger } = this.#options;
    const send = (): Promise<APIMessage> => this.#send(route.uploadLimit, (view) => messenger.edit(route, view));
    const message = await send();
    if (editing) {
      await editing;
      // Reading needs a permission that editing does not. In doubt, the result goes again.
      const shown = await messenger.read(route).catch(() => undefined);
      if (shown?.content !== message.content) await send();
    }
    return { messageId: message.id };
  }

  async #postAnew(): Promise<DeliveryOutcome> {
    const { messenger, deliveries } = this.#options;
    const { id, delivery, messageId } = this.#request;
    const { channelId } = this.#destination;
    // A crash can come between sending a message and recording its id.
    const earlier = delivery === 'posting' || !messageId ? await this.#findEarlier() : undefined;
    if (earlier?.attachments.some(({ filename }) => this.#isOurs(filename))) return { messageId: earlier.id };
    try {
      if (earlier) return await this.#edit(botRoute(channelId, earlier.id));
    } catch (error) {
      if (!means(error, 'messageGone', 'threadArchived')) throw error;
    }
    await deliveries.notePosting(id);
    const message = await this.#send(BOT_UPLOAD_LIMIT, (view) => messenger.post(channelId, view, id));
    return { messageId: message.id };
  }

  async #findEarlier(): Promise<APIMessage | undefined> {
    const { applicationId, channelId } = this.#destination;
    const recent = await this.#options.messenger.recent(channelId).catch((error: unknown) => {
      // Without the right to read history, only the nonce guards against a second message.
      if (isRefusal(error)) return [];
      throw error;
    });
    return recent.find(
      ({ id, author, application_id, attachments, components }) =>
        id !== this.#request.messageId &&
        [author.id, application_id].includes(applicationId) &&
        this.#isOurs(JSON.stringify([attachments.map(({ filename }) => filename), components])),
    );
  }

  #isOurs(text: string): boolean {
    return [this.#request, ...this.#request.jobs].some(({ id }) => text.includes(id));
  }

  /** Sends the result, giving up whatever Discord objects to: size, the member's words, the caption, and last the images. */
  async #send(firstLimit: number, send: (view: View) => Promise<APIMessage>): Promise<APIMessage> {
    let request = this.#request;
    let uploadLimit = firstLimit;
    let isBare = false;
    for (let adjustments = 0; adjustments < MAX_ADJUSTMENTS; adjustments++) {
      const view = await this.#options.compose(request, this.#voice, uploadLimit);
      try {
        return await send(isBare ? { ...view, content: headline(request) } : view);
      } catch (error) {
        const isRouteClosed = means(error, 'tokenDead', 'messageGone', 'threadArchived', 'channelClosed');
        if (!isRefusal(error) || isRouteClosed || error.status === 401) throw error;
        if (means(error, 'tooLarge')) uploadLimit = Math.max(...(view.files ?? []).map(({ data }) => data.length)) / 2;
        else if (means(error, 'textBlocked') && request.label) request = { ...request, label: '' };
        else if (means(error, 'textBlocked') && !isBare && view.files?.length) isBare = true;
        else break;
      }
    }
    return send({ content: `${headline(request)}\n${this.#voice.say('result.notPosted')}`, components: [], files: [] });
  }
}
