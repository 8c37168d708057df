import { messageLink, userMention } from 'discord.js';
import { guildOf } from '../core/base/access/actor.js';
import { messageOf } from '../core/base/common/errors.js';
import type { ResultSender } from '../core/rendering/queue/deliveries.js';
import type { RequestRecord } from '../core/rendering/queue/records.js';
import { readDestination } from './destination.js';
import type { BotParts } from './parts.js';

const LONG_WAIT_MS = 60_000;

/** An edit notifies nobody, so a member who has waited long gets a message that does. */
export function withReadyPing(send: ResultSender, parts: BotParts): ResultSender {
  const { messenger, preferences, phrasebook, records, clock, log } = parts;

  async function ping(request: RequestRecord, messageId: string): Promise<void> {
    const { id, actor, createdAt, jobs, isPrivate } = request;
    const destination = readDestination(request.destination);
    // An endless run has no token, and would ping for every picture.
    if (!destination?.token || clock.now() - createdAt < LONG_WAIT_MS || !jobs.some(({ image }) => image)) return;
    // A direct message has notified them already.
    if ((await preferences.get(actor)).ping === false || (await records.request(id))?.dmChannelId) return;
    const link = messageLink(destination.channelId, messageId, guildOf(actor) ?? '@me');
    const content = phrasebook
      .voiceFor(destination.locale)
      .say('result.ready', { member: userMention(actor.id), link: isPrivate ? '↑' : link });
    await messenger.ping(actor.id, content, destination, isPrivate, `p${id}`);
  }

  return async (request) => {
    const outcome = await send(request);
    // Never tried again, because a lost ping is better than two.
    if ('messageId' in outcome)
      await ping(request, outcome.messageId).catch((error: unknown) => log.debug(messageOf(error)));
    return outcome;
  };
}
