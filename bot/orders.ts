import { MessageFlags, type PermissionsString, type RepliableInteraction } from 'discord.js';
import type { Actor } from '../core/base/access/actor.js';
import { messageOf, UserError } from '../core/base/common/errors.js';
import { within } from '../core/base/common/within.js';
import type { Voice } from '../core/base/i18n/phrasebook.js';
import type { MemberOrder } from '../core/members/orders/member-orders.js';
import type { Order } from '../core/rendering/generation/generation.js';
import type { RequestRecord } from '../core/rendering/queue/records.js';
import type { Services } from '../core/services.js';
import { destinationOf } from './destination.js';
import type { LiveMessages } from './live-messages.js';
import { replyPrivately } from './replies.js';

/** A message holds ten files. */
export const MAX_IMAGES_PER_MESSAGE = 10;

/** Discord allows 3 seconds for a first answer. This leaves time for queueing, and for the way there and back. */
const PATIENCE_MS = 1200;

type Placed = Omit<MemberOrder, 'destination' | 'maxCount'>;

interface OrderCall {
  interaction: RepliableInteraction;
  actor: Actor;
  voice: Voice;
}

/** Queues an order and answers the interaction with the message that will become the result. */
export interface Orders {
  /** `complete` adds what depends on a picture, and may take longer than Discord waits for an answer. */
  place(call: OrderCall, order: Placed, complete?: () => Promise<Partial<Order>>): Promise<void>;
}

export function createOrders(
  services: Pick<Services, 'generation' | 'memberOrders' | 'deliveries' | 'log'>,
  live: LiveMessages,
): Orders {
  const { generation, memberOrders, deliveries, log } = services;

  return {
    async place({ interaction, actor, voice }, order, complete): Promise<void> {
      assertMayPost(interaction, voice);
      const destination = destinationOf(interaction);
      const isPrivate = await memberOrders.isPrivate(actor, order);
      const flags = isPrivate ? MessageFlags.Ephemeral : undefined;
      const preparing = Promise.resolve(complete?.()).then((rest) =>
        memberOrders.prepare(actor, { ...order, ...rest, maxCount: MAX_IMAGES_PER_MESSAGE }),
      );
      // The first answer fixes who sees the message, and a refusal should be private. So wait for one, if time allows.
      const isHeld = !(await isInTime(preparing));
      const notice = complete && order.enhance !== true ? 'picture.fetching' : 'enhance.working';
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
