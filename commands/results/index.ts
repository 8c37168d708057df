import { MessageFlags } from 'discord.js';
import { filesFor } from '../../bot/attachments.js';
import type { ControlCall, Controls } from '../../bot/command.js';
import { destinationOf } from '../../bot/destination.js';
import { routesTo } from '../../bot/messenger.js';
import { replyPrivately } from '../../bot/replies.js';
import { guildOf } from '../../core/base/access/actor.js';
import { UserError } from '../../core/base/common/errors.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { extensionOf } from '../../core/rendering/gallery/media-types.js';
import type { Order } from '../../core/rendering/generation/generation.js';
import type { Picked } from '../../core/rendering/generation/results.js';
import type { Services } from '../../core/services.js';
import { deleteControls } from './delete.js';
import { editControls } from './edit.js';
import { infoControls } from './info.js';
import { pickImage } from './pick.js';
import { stepControls } from './steps.js';
import { swapControls } from './swap.js';

/** The buttons and selects of a request's message. What they make belongs to whoever pressed, and where. */
export function resultControls(services: Services): Controls {
  const { jobs, results, favourites } = services;

  async function derive(
    call: ControlCall,
    action: string,
    orderFor: (picked: Picked) => Order | Promise<Order>,
  ): Promise<void> {
    const picked = await pickImage(call, results, action);
    if (picked) await call.orders.place(call, await orderFor(picked));
  }

  return {
    ...swapControls(services),
    ...stepControls(services),
    ...editControls(services),
    ...infoControls(services),
    ...deleteControls(services),
    subtle: (call) => derive(call, 'subtle', (picked) => results.vary(call.actor, picked, 'subtle')),
    strong: (call) => derive(call, 'strong', (picked) => results.vary(call.actor, picked, 'strong')),
    upscale: (call) => derive(call, 'upscale', (picked) => results.upscale(call.actor, picked)),

    async reroll(call): Promise<void> {
      const {
        actor,
        args: [requestId = ''],
      } = call;
      await call.orders.place(call, results.reroll(actor, await results.open(actor, requestId)));
    },

    async favourite(call): Promise<void> {
      const picked = await pickImage(call, results, 'favourite');
      if (!picked) return;
      const { isFavourite, count } = await favourites.toggle(call.actor, picked.job.id);
      await replyPrivately(
        call.interaction,
        call.voice.say(isFavourite ? 'favourite.added' : 'favourite.removed', { count }),
      );
    },

    async original(call): Promise<void> {
      const { interaction, actor, voice } = call;
      const picked = await pickImage(call, results, 'original');
      if (!picked) return;
      const { id, file, isAdult, pixelFlag } = await services.gallery.get(actor, picked.job.id);
      await interaction.deferReply({ flags: MessageFlags.Ephemeral });
      const place = { guildId: guildOf(actor), uploadLimit: destinationOf(interaction).uploadLimit, format: 'png' };
      const [copy] = await filesFor(services, [{ id, file, isAdult: isAdult || Boolean(pixelFlag) }], place);
      if (!copy) throw new UserError('not_found', phrase('result.notPosted'));
      const content = extensionOf(copy.name) === extensionOf(file) ? '' : voice.say('original.tooLarge');
      // Not through the interaction's own client, which gives an upload only 15 seconds.
      const [route] = routesTo(destinationOf(interaction), null, true);
      if (route) await call.messenger.edit(route, { content, components: [], files: [copy] });
    },

    async cancel({ interaction, actor, args: [requestId = ''] }): Promise<void> {
      await jobs.cancelRequest(actor, requestId);
      // The result sender rewrites the message, as for any other ending.
      await interaction.deferUpdate();
    },
  };
}
