import type { APIMessage } from 'discord.js';
import type { Voice } from '../core/base/i18n/phrasebook.js';
import type { DeliveryOutcome, ResultSender } from '../core/rendering/queue/deliveries.js';
import type { RequestRecord } from '../core/rendering/queue/records.js';
import type { Services } from '../core/services.js';
import type { Channels } from './channels.js';
import { BOT_UPLOAD_LIMIT, type Destination, readDestination } from './destination.js';
import { isPermittedInDm, signIfDirect } from './direct-message.js';
import { isRefusal, type Meaning, mayHaveArrived, means } from './discord-errors.js';
import type { LiveMessages } from './live-messages.js';
import { botRoute, type MessageRoute, type Messenger, routesTo, type View } from './messenger.js';
import { createRecheck } from './recheck.js';
import type { ResultComposer } from './result-composer.js';
import { headline } from './views/caption.js';

const MAX_ADJUSTMENTS = 5;
/** The message cannot be edited this way, though its channel may be open. */
const MESSAGE_LOST: Meaning[] = ['tokenDead', 'messageGone', 'threadArchived'];
/** No image can be put into the channel. */
const CHANNEL_LOST: Meaning[] = ['channelClosed', 'notPermitted'];

export interface ResultSenderOptions extends Pick<Services, 'deliveries' | 'phrasebook' | 'planner'> {
  channels: Channels;
  messenger: Messenger;
  live: LiveMessages;
  compose: ResultComposer;
}

/**
 * Puts a result into its request's own message, failing that into a new one, and failing that into a direct message.
 * Editing twice leaves one message, and a route that may have left a new one is never given up for an earlier route.
 */
export function createResultSender(options: ResultSenderOptions): ResultSender {
  const recheck = createRecheck(options);
  options.live.showPreviewsIf(recheck);
  return async (request) => {
    const destination = readDestination(request.destination);
    if (!destination) return { undeliverable: 'It has no destination on Discord.' };
    try {
      if (request.dmChannelId) return await new Delivery(options, request, destination).sendDirectly();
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
  readonly #options: ResultSenderOptions;
  readonly #request: RequestRecord;
  readonly #destination: Destination;
  readonly #voice: Voice;
  /** An earlier attempt may have put the result into the channel, where it can no longer be looked for. */
  #isMaybeShown: boolean;

  constructor(options: ResultSenderOptions, request: RequestRecord, destination: Destination) {
    this.#options = options;
    this.#request = request;
    this.#destination = destination;
    this.#isMaybeShown = request.isMaybeShown ?? false;
    this.#voice = options.phrasebook.voiceFor(destination.locale);
  }

  async run(): Promise<DeliveryOutcome> {
    try {
      const outcome = await this.#sendToChannel();
      if (outcome) return outcome;
    } catch (error) {
      if (!means(error, ...CHANNEL_LOST)) throw error;
      if (means(error, 'channelDeleted')) await this.#noteNotShown();
      // Words need fewer permissions than files, so the message need not go on showing progress.
      if (means(error, 'notPermitted')) await this.#leaveNotice('result.notPosted');
    }
    return this.sendDirectly();
  }

  /** Posts nothing new. */
  async withhold(): Promise<DeliveryOutcome> {
    const { channelId } = this.#destination;
    // A message that landed unheard already shows what is now refused.
    const earlier = this.#request.delivery === 'posting' ? await this.#findEarlier(channelId) : undefined;
    await this.#leaveNotice('admit.withheld', earlier && [botRoute(channelId, earlier.id)]);
    return { undeliverable: 'The content rules of its channel no longer allow it.' };
  }

  async sendDirectly(): Promise<DeliveryOutcome> {
    const { messenger, deliveries, planner } = this.#options;
    const { id, actor, dmChannelId: triedBefore } = this.#request;
    // First, because a message that exists has to be recorded whatever the rules say by now.
    const earlier = triedBefore && (await this.#findEarlier(triedBefore));
    if (earlier) return { messageId: earlier.id };

    const giveUp = (why: string): DeliveryOutcome => ({ undeliverable: `Its message is out of reach, and ${why}.` });
    // An endless run has no token. It is meant to stop when its channel closes.
    if (!this.#destination.token) return giveUp('nobody is waiting for an answer');
    if (!hasSomethingToShow(this.#request)) return giveUp('it has nothing to show');
    if (!isPermittedInDm(planner, this.#request)) return giveUp('the content rules keep it out of direct messages');
    try {
      const dmChannelId = triedBefore ?? (await messenger.openDm(actor.id));
      await deliveries.notePosting(id, dmChannelId);
      // With the channel's nonce, Discord could answer with a message that went down with that channel.
      const post = (view: View): Promise<APIMessage> => messenger.post(dmChannelId, view, `dm${id}`);
      const direct = { ...this.#request, dmChannelId };
      if (!this.#isMaybeShown) return { messageId: (await this.#send(BOT_UPLOAD_LIMIT, post, direct)).id };
      const content = `${headline({ ...direct, label: '' })}\n${this.#voice.say('result.maybeShown')}`;
      return { messageId: (await post(signIfDirect({ content, components: [] }, direct, this.#voice))).id };
    } catch (error) {
      if (!means(error, 'dmClosed')) throw error;
      return giveUp('the member takes no direct messages from the bot');
    }
  }

  /** Undefined when the result has no place in the channel. */
  async #sendToChannel(): Promise<DeliveryOutcome | undefined> {
    const { isPrivate, delivery } = this.#request;
    const { routes, editing } = await this.#takeOver();
    // A new message reopens an archived thread, and then the old one would take the result as well.
    const wasPosting = delivery === 'posting';
    let mayRemain = wasPosting;
    for (const route of wasPosting ? [] : routes) {
      try {
        return await this.#edit(route, editing);
      } catch (error) {
        if (!means(error, ...MESSAGE_LOST)) throw error;
        if (means(error, 'messageGone')) await this.#noteNotShown();
        mayRemain ||= means(error, 'threadArchived');
      }
    }
    if (isPrivate) return undefined;
    const outcome = await this.#postAnew();
    // The old message would show progress for ever. Failing to remove it is no reason to deliver again.
    const { messageId } = this.#request;
    if (outcome && mayRemain && messageId) {
      await this.#options.messenger.remove(botRoute(this.#destination.channelId, messageId)).catch(() => undefined);
    }
    return outcome;
  }

  async #takeOver(): Promise<{ routes: MessageRoute[]; editing?: Promise<unknown> }> {
    const { id, isPrivate, messageId: recorded } = this.#request;
    const { messageId, editing } = await this.#options.live.handOver(id);
    return { routes: routesTo(this.#destination, recorded ?? messageId ?? null, isPrivate), editing };
  }

  /** Replaces all that the request's own message shows, the member's words included, if that can be reached. */
  async #leaveNotice(key: 'admit.withheld' | 'result.notPosted', instead?: MessageRoute[]): Promise<void> {
    const { routes, editing } = await this.#takeOver();
    await editing;
    const content = `${headline({ ...this.#request, label: '' })}\n${this.#voice.say(key)}`;
    for (const route of instead ?? routes) {
      try {
        await this.#options.messenger.edit(route, { content, components: [], files: [] });
        return this.#request.delivery === 'posting' ? undefined : this.#noteNotShown();
      } catch (error) {
        if (!means(error, ...MESSAGE_LOST, ...CHANNEL_LOST)) throw error;
      }
    }
  }

  /** The result never waits for a progress edit. If that edit lands later and covers it, the result is sent again. */
  async #edit(route: MessageRoute, editing?: Promise<unknown>): Promise<DeliveryOutcome> {
    const { messenger } = this.#options;
    const send = (): Promise<APIMessage> =>
      this.#send(route.uploadLimit, (view) => this.#show(() => messenger.edit(route, view)));
    const message = await send();
    if (editing) {
      await editing;
      // Reading needs a permission that editing does not. In doubt, the result goes again.
      const shown = await messenger.read(route).catch(() => undefined);
      if (shown?.content !== message.content) await send();
    }
    return { messageId: message.id };
  }

  async #postAnew(): Promise<DeliveryOutcome | undefined> {
    const { messenger, deliveries } = this.#options;
    const { id, delivery, messageId } = this.#request;
    const { channelId } = this.#destination;
    // A crash can come between sending a message and recording its id.
    const earlier = delivery === 'posting' || !messageId ? await this.#findEarlier(channelId) : undefined;
    if (earlier?.attachments.some(({ filename }) => this.#isOurs(filename))) return { messageId: earlier.id };
    try {
      if (earlier) return await this.#edit(botRoute(channelId, earlier.id));
    } catch (error) {
      if (!means(error, 'messageGone', 'threadArchived')) throw error;
    }
    if (!hasSomethingToShow(this.#request)) return undefined;
    await deliveries.notePosting(id, null);
    const message = await this.#send(BOT_UPLOAD_LIMIT, (view) => this.#show(() => messenger.post(channelId, view, id)));
    return { messageId: message.id };
  }

  /** Sends to the channel, and keeps a record for as long as it is unknown whether that arrived. */
  async #show(send: () => Promise<APIMessage>): Promise<APIMessage> {
    await this.#options.deliveries.noteMaybeShown(this.#request.id, true);
    try {
      return await send();
    } catch (error) {
      if (!this.#isMaybeShown && !mayHaveArrived(error)) await this.#noteNotShown();
      throw error;
    }
  }

  #noteNotShown(): Promise<void> {
    this.#isMaybeShown = false;
    return this.#options.deliveries.noteMaybeShown(this.#request.id, false);
  }

  async #findEarlier(channelId: string): Promise<APIMessage | undefined> {
    const { applicationId } = this.#destination;
    const recent = await this.#options.messenger.recent(channelId).catch((error: unknown) => {
      // Without the right to read history, only the nonce guards against a second message.
      if (isRefusal(error)) return [];
      throw error;
    });
    return recent.find(
      ({ id, author, application_id, content, attachments, components }) =>
        id !== this.#request.messageId &&
        [author.id, application_id].includes(applicationId) &&
        // A scheduled post or a report can hold the same image, but has another first line.
        content.split('\n')[0]?.endsWith(headline({ ...this.#request, label: '' })) &&
        this.#isOurs(
          JSON.stringify([
            attachments.map(({ filename }) => filename),
            components,
            this.#request.dmChannelId && content,
          ]),
        ),
    );
  }

  #isOurs(text: string): boolean {
    return [this.#request, ...this.#request.jobs].some(({ id }) => text.includes(id));
  }

  /** Sends the result, giving up whatever Discord objects to: size, the member's words, the caption, and last the images. */
  async #send(
    firstLimit: number,
    send: (view: View) => Promise<APIMessage>,
    whole: RequestRecord = this.#request,
  ): Promise<APIMessage> {
    const sendOwn = (view: View): Promise<APIMessage> => send(signIfDirect(view, whole, this.#voice));
    let request = whole;
    let uploadLimit = firstLimit;
    let isBare = false;
    for (let adjustments = 0; adjustments < MAX_ADJUSTMENTS; adjustments++) {
      const view = await this.#options.compose(request, this.#voice, uploadLimit);
      try {
        return await (isBare ? sendOwn({ ...view, content: headline(request) }) : send(view));
      } catch (error) {
        const isRouteClosed = means(error, ...MESSAGE_LOST, ...CHANNEL_LOST, 'dmClosed');
        if (!isRefusal(error) || isRouteClosed || error.status === 401) throw error;
        if (means(error, 'tooLarge')) uploadLimit = Math.max(...(view.files ?? []).map(({ data }) => data.length)) / 2;
        else if (means(error, 'textBlocked') && request.label) request = { ...request, label: '' };
        else if (means(error, 'textBlocked') && !isBare && view.files?.length) isBare = true;
        else break;
      }
    }
    return sendOwn({
      content: `${headline(request)}\n${this.#voice.say('result.notPosted')}`,
      components: [],
      files: [],
    });
  }
}

/** Not so once it is cancelled or its images are deleted, and then it deserves no new message. */
function hasSomethingToShow({ jobs }: RequestRecord): boolean {
  return jobs.some(({ image, status, pixelFlag }) => image || pixelFlag || status === 'failed');
}
