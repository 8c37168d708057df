import type { Controls } from '../../bot/command.js';
import { means } from '../../bot/discord-errors.js';
import { mayManage } from '../../core/base/access/actor.js';
import { UserError } from '../../core/base/common/errors.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import type { Services } from '../../core/services.js';
import { ALL, askWhich, imagesOf } from './pick.js';

export function deleteControls({ results, moderation }: Pick<Services, 'results' | 'moderation'>): Controls {
  return {
    async delete(call): Promise<void> {
      const { interaction, actor, voice, posts } = call;
      const [requestId = '', jobId] = call.args;
      const request = await results.open(actor, requestId);
      if (!mayManage(actor, request.actor)) throw new UserError('forbidden', phrase('access.ownerOnly'));
      const images = imagesOf(request);
      if (!jobId && images.length > 1) return askWhich(call, images, 'delete', [], true);

      await interaction.deferUpdate();
      for (const { job } of images)
        if (!jobId || jobId === ALL || jobId === job.id) await moderation.removeImage(actor, job.id);
      // The press's own token reaches its message at any age, and also where the bot may no longer look.
      if (interaction.message?.id === request.messageId) {
        return interaction.deleteReply().catch((error: unknown) => {
          if (!means(error, 'messageGone')) throw error;
        });
      }
      await posts.redraw(request.id, interaction.locale);
      await interaction.editReply({ content: voice.say('delete.done'), components: [], embeds: [], attachments: [] });
    },
  };
}
