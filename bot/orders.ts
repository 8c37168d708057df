import { MessageFlags, type PermissionsString, type RepliableInteraction } from 'discord.js';
import type { Actor } from '../core/access/actor.js';
import { messageOf, UserError } from '../core/common/errors.js';
import type { Order } from '../core/generation/generation.js';
import type { Voice } from '../core/phrases/phrasebook.js';
import type { Services } from '../core/services/services.js';
import { destinationOf } from './destination.js';
import type { LiveMessages } from './live-messages.js';

/** A message holds ten files. */
export const MAX_IMAGES_PER_MESSAGE = 10;

interface OrderCall {
  interaction: RepliableInteraction;
  actor: Actor;
  voice: Voice;
}

/** Queues an order and answers the interaction with the message that will become the result. */
export interface Orders {
  place(call: OrderCall, order: Omit<Order, 'destination' | 'maxCount'>): Promise<void>;
}

export function createOrders(
  { generation, preferences, deliveries, log }: Pick<Services, 'generation' | 'preferences' | 'deliveries' | 'log'>,
  live: LiveMessages,
): Orders {
  return {
    async place({ interaction, actor, voice }, order): Promise<void> {
      assertMayPost(interaction, voice);
      // Judged before the first answer, because that answer fixes whether a refusal could be private.
      const destination = destinationOf(interaction);
      const request = await generation.submit(actor, {
        ...order,
        // What is made from another result keeps that result's settings.
        selection: order.parentId ? order.selection : await preferences.applyTo(actor, order.selection),
        isPrivate: order.isPrivate ?? (await preferences.get(actor)).private,
        destination,
        maxCount: MAX_IMAGES_PER_MESSAGE,
      });
      const flags = request.isPrivate ? MessageFlags.Ephemeral : undefined;
      await live
        .open(request, async ({ content, components }) => {
          const response = await interaction.reply({ content, components, flags, withResponse: true });
          const messageId = response.interaction.responseMessageId;
          if (messageId) await deliveries.noteMessage(request.id, messageId);
          return messageId;
        })
        // The job is accepted all the same, and the courier finds another way.
        .catch((error: unknown) => log.warn(`Request ${request.id} was not acknowledged: ${messageOf(error)}`));
    },
  };
}

export function assertMayPost({ appPermissions, guildId }: RepliableInteraction, voice: Voice): void {
  const needed = 'AttachFiles' satisfies PermissionsString;
  if (guildId === null || appPermissions.has(needed)) return;
  throw new UserError(
    'forbidden',
    voice.say('bot.missingPermissions', { permissions: voice.say(`permission.${needed}`) }),
  );
}
