import { MessageFlags, type PermissionsString, type RepliableInteraction } from 'discord.js';
import type { Actor } from '../core/base/access/actor.js';
import { messageOf, UserError } from '../core/base/common/errors.js';
import { within } from '../core/base/common/within.js';
import type { Voice } from '../core/base/i18n/phrasebook.js';
import type { Enhanced } from '../core/curation/authoring/enhancer.js';
import type { Selection } from '../core/planning/prompt/selection.js';
import type { Order } from '../core/rendering/generation/generation.js';
import type { RequestRecord } from '../core/rendering/queue/records.js';
import type { Services } from '../core/services.js';
import { destinationOf } from './destination.js';
import type { LiveMessages } from './live-messages.js';
import { replyPrivately } from './replies.js';

/** A message holds ten files. */
export const MAX_IMAGES_PER_MESSAGE = 10;

/** Of the 3 seconds for a first answer. The rest is for queueing, and for the way to Discord and back. */
const PATIENCE_MS = 1200;

type Placed = Omit<Order, 'destination' | 'maxCount'> & {
  /** Has the LLM turn the prompt into tags first. */
  enhance?: boolean;
};

interface OrderCall {
  interaction: RepliableInteraction;
  actor: Actor;
  voice: Voice;
}

/** Queues an order and answers the interaction with the message that will become the result. */
export interface Orders {
  /** `fetchSource` gets the picture to start from, and may take longer than Discord waits for an answer. */
  place(call: OrderCall, order: Placed, fetchSource?: () => Promise<Order['source']>): Promise<void>;
}

export function createOrders(
  services: Pick<Services, 'generation' | 'preferences' | 'deliveries' | 'authoring' | 'log'>,
  live: LiveMessages,
): Orders {
  const { generation, preferences, deliveries, authoring, log } = services;

  async function selectionFor(actor: Actor, { selection, parentId, source }: Placed): Promise<Selection> {
    // What is made from another result keeps that result's settings.
    if (parentId) return selection;
    const preferred = await preferences.applyTo(actor, selection);
    // A picture keeps its own shape, unless another is asked for along with it.
    return source ? { ...preferred, aspect: selection.aspect } : preferred;
  }

  /** The slow part of an order: its picture, and then its tags. */
  async function prepare(
    actor: Actor,
    { enhance, ...order }: Placed,
    fetchSource?: () => Promise<Order['source']>,
  ): Promise<Order & Enhanced> {
    const sourced = { ...order, source: (await fetchSource?.()) ?? order.source };
    const whole = { ...sourced, selection: await selectionFor(actor, sourced), maxCount: MAX_IMAGES_PER_MESSAGE };
    return enhance ? { ...whole, ...(await authoring.enhance(actor, whole)) } : whole;
  }

  return {
    async place({ interaction, actor, voice }, order, fetchSource): Promise<void> {
      assertMayPost(interaction, voice);
      const destination = destinationOf(interaction);
      const isPrivate = order.isPrivate ?? (await preferences.get(actor)).private;
      const flags = isPrivate ? MessageFlags.Ephemeral : undefined;
      const preparing = prepare(actor, order, fetchSource);
      // Where time allows, an order is judged before the first answer, which fixes who sees the message.
      const isHeld = (fetchSource !== undefined || order.enhance === true) && !(await isInTime(preparing));
      const notice = order.enhance ? 'enhance.working' : 'picture.fetching';
      if (isHeld) await interaction.reply({ content: voice.say(notice), flags });

      let request: RequestRecord;
      try {
        request = await generation.submit(actor, { ...(await preparing), isPrivate, destination });
      } catch (error) {
        // The refusal follows in a private message of its own.
        if (isHeld) await interaction.deleteReply().catch((late: unknown) => log.debug(messageOf(late)));
        throw error;
      }

      const { id } = request;
      await live
        .open(request, async ({ content, components }) => {
          const messageId = isHeld
            ? (await interaction.editReply({ content, components })).id
            : (await interaction.reply({ content, components, flags, withResponse: true })).interaction
                .responseMessageId;
          if (messageId) await deliveries.noteMessage(id, messageId);
          return messageId;
        })
        // The job is accepted all the same, and the result sender finds another way.
        .catch((error: unknown) => log.warn(`Request ${id} was not acknowledged: ${messageOf(error)}`));

      const { note } = await preparing;
      if (note) await replyPrivately(interaction, voice.say(note)).catch((late: unknown) => log.debug(messageOf(late)));
    },
  };
}

/** Whether `work` ends, well or badly, while a first answer can still wait for it. */
export function isInTime(work: Promise<unknown>): Promise<boolean> {
  return within(PATIENCE_MS, work);
}

export function assertMayPost({ appPermissions, guildId }: RepliableInteraction, voice: Voice): void {
  const needed = 'AttachFiles' satisfies PermissionsString;
  if (guildId === null || appPermissions.has(needed)) return;
  throw new UserError(
    'forbidden',
    voice.say('bot.missingPermissions', { permissions: voice.say(`permission.${needed}`) }),
  );
}
