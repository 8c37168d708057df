import type { ControlCall, Controls } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { destinationOf } from '../../bot/destination.js';
import { means } from '../../bot/discord-errors.js';
import { createResultComposer } from '../../bot/result-composer.js';
import { selectField, textDisplay } from '../../bot/views/controls.js';
import { mayManage } from '../../core/base/access/actor.js';
import { UserError } from '../../core/base/common/errors.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { isSet } from '../../core/planning/prompt/plan.js';
import type { RequestRecord } from '../../core/rendering/queue/records.js';
import type { Services } from '../../core/services.js';
import { ALL, askWhich, imagesOf } from './pick.js';

export function deleteControls(services: Services): Controls {
  const { results, moderation } = services;

  async function open({ actor, args: [requestId = ''] }: ControlCall): Promise<RequestRecord> {
    const request = await results.open(actor, requestId);
    if (!mayManage(actor, request.actor)) throw new UserError('forbidden', phrase('access.ownerOnly'));
    return request;
  }

  return {
    /** In a form, because its answer still belongs to the result's message, and so can delete a private one. */
    async askDelete(call): Promise<void> {
      const {
        interaction,
        voice,
        args: [, jobId],
      } = call;
      const request = await open(call);
      const images = jobId ? [] : imagesOf(request);
      const options = images.map(({ job }, at) => ({ label: String(at + 1), value: job.id }));
      const asksWhich = images.length > 1 && !isSet(request.jobs.map(({ plan }) => plan));
      const which = selectField('which', voice.say('control.which'), [
        { label: voice.say('control.all'), value: ALL },
        ...options,
      ]);
      if (interaction.isModalSubmit()) return;
      await interaction.showModal({
        custom_id: customId('delete', request.id, asksWhich ? '' : jobId || ALL),
        title: voice.say('delete.title'),
        components: [textDisplay(voice.say('delete.warning')), ...(asksWhich ? [which] : [])],
      });
    },

    async delete(call): Promise<void> {
      const { interaction, actor, voice, posts } = call;
      const jobId =
        call.args[1] ||
        (interaction.isModalSubmit() ? interaction.fields.getStringSelectValues('which')[0] : undefined);
      const request = await open(call);
      const images = imagesOf(request);
      if (!jobId && images.length > 1) return askWhich(call, images, 'delete', [], true);

      await interaction.deferUpdate();
      for (const { job } of images)
        if (!jobId || jobId === ALL || jobId === job.id) await moderation.removeImage(actor, job.id);
      // The press's own token reaches its message at any age, and also where the bot may no longer look.
      const isItsMessage = interaction.message?.id === request.messageId;
      const isAllGone = !jobId || jobId === ALL || images.every(({ job }) => job.id === jobId);
      if (isItsMessage && isAllGone) {
        return interaction.deleteReply().catch((error: unknown) => {
          if (!means(error, 'messageGone')) throw error;
        });
      }
      if (isItsMessage && request.isPrivate) {
        const left = await results.open(actor, request.id);
        const { files = [], ...view } = await createResultComposer(services)(
          left,
          voice,
          destinationOf(interaction).uploadLimit,
        );
        return void (await interaction.editReply({
          ...view,
          attachments: [],
          files: files.map(({ name, data }) => ({ name, attachment: data })),
        }));
      }
      await posts.redraw(request.id, interaction.locale);
      if (isItsMessage) return;
      await interaction.editReply({ content: voice.say('delete.done'), components: [], embeds: [], attachments: [] });
    },
  };
}
