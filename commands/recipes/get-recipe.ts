import { ApplicationCommandType, type Message, MessageFlags } from 'discord.js';
import { imageIdOf } from '../../bot/attachments.js';
import type { Command, MenuCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { replyPrivately } from '../../bot/replies.js';
import { button, whichImage } from '../../bot/views/controls.js';
import { UserError } from '../../core/base/common/errors.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import type { Services } from '../../core/services.js';
import { postedPictures } from '../pictures/posted-pictures.js';
import { recipeMessage } from './view.js';

const PRIVATE = 'private';
const OWN = 'image';
const FOREIGN = 'picture';
/** Of a message's pictures, so many are tried for a recipe. */
const MAX_TRIED = 4;

export function getRecipe({ recipes: { posted }, pictures, moderation }: Services): Command {
  async function ownImagesIn({ id, author, applicationId, client, attachments }: Message): Promise<string[]> {
    if (author.id !== client.user.id && applicationId !== client.application.id) return [];
    const attached = attachments.map(({ name }) => imageIdOf(name));
    return [...new Set([...attached, ...(await moderation.reports.imagesInPost(id))])];
  }

  /** Returns whether the message shows any image of Troupe's that the member may open. */
  async function answerFromPlans({ interaction, actor, voice }: MenuCall, privacy: string): Promise<boolean> {
    const found = await Promise.all(
      (await ownImagesIn(interaction.targetMessage)).map((id) => posted.ofImage(actor, id)),
    );
    const [first, ...others] = found.filter((shown) => shown !== undefined);
    if (!first) return false;
    const buttons = found.flatMap((shown, at) =>
      shown?.key ? button(customId('recipe', shown.key, privacy), `${at + 1}`) : [],
    );
    const which = whichImage(buttons, voice);
    await replyPrivately(interaction, others.length > 0 ? which : recipeMessage(first, [OWN, privacy], voice));
    return true;
  }

  async function menu(call: MenuCall): Promise<void> {
    const { interaction, actor, voice } = call;
    const { targetMessage } = interaction;
    const privacy = targetMessage.flags.has(MessageFlags.Ephemeral) ? PRIVATE : '';
    await interaction.deferReply({ flags: MessageFlags.Ephemeral });
    if (await answerFromPlans(call, privacy)) return;

    const links = postedPictures(targetMessage);
    const fetchable = links.filter(pictures.canFetch).slice(0, MAX_TRIED);
    let failure = new UserError('invalid_request', phrase(links.length > 0 ? 'picture.elsewhere' : 'recipe.noPicture'));
    for (const link of fetchable) {
      try {
        const shown = await posted.ofPicture(actor, link);
        return await replyPrivately(interaction, recipeMessage(shown, [FOREIGN, privacy], voice));
      } catch (error) {
        if (!(error instanceof UserError && error.code === 'not_found')) throw error;
        failure = error;
      }
    }
    throw failure;
  }

  return {
    definition: { type: ApplicationCommandType.Message, name: 'Get recipe' },
    menu,
    controls: {
      async recipe({ interaction, actor, voice, args: [imageId = '', privacy = ''] }): Promise<void> {
        const shown = await posted.ofImage(actor, imageId);
        if (!shown) throw new UserError('not_found', phrase('result.gone'));
        await replyPrivately(interaction, recipeMessage(shown, [OWN, privacy], voice));
      },

      async remake(call): Promise<void> {
        const [key = '', origin, privacy] = call.args;
        const order = await (origin === OWN ? posted.orderOfImage(call.actor, key) : posted.orderFor(call.actor, key));
        await call.orders.place(call, { ...order, isPrivate: privacy === PRIVATE || order.isPrivate });
      },
    },
  };
}
