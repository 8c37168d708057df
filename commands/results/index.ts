import type { ControlCall, Controls } from '../../bot/command.js';
import { replyPrivately } from '../../bot/replies.js';
import type { Order } from '../../core/rendering/generation/generation.js';
import type { Picked } from '../../core/rendering/generation/results.js';
import type { Services } from '../../core/services.js';
import { deleteControls } from './delete.js';
import { editControls } from './edit.js';
import { infoControls } from './info.js';
import { pickImage } from './pick.js';
import { swapControls } from './swap.js';

/** The buttons and selects of a request's message. What they make belongs to whoever pressed, and where. */
export function resultControls(
  services: Pick<Services, 'jobs' | 'results' | 'favourites' | 'moderation' | 'planner' | 'tags'>,
): Controls {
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

    async cancel({ interaction, actor, args: [requestId = ''] }): Promise<void> {
      await jobs.cancelRequest(actor, requestId);
      // The result sender rewrites the message, as for any other ending.
      await interaction.deferUpdate();
    },
  };
}
