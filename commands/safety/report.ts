import { ApplicationCommandType, ContextMenuCommandBuilder, type Message } from 'discord.js';
import { imageIdOf } from '../../bot/attachments.js';
import type { Command, ControlCall, MenuCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { replyPrivately } from '../../bot/replies.js';
import { button, textField, whichImage } from '../../bot/views/controls.js';
import { UserError } from '../../core/base/common/errors.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { MAX_REASON } from '../../core/members/moderation/bans.js';
import type { Services } from '../../core/services.js';

const definition = new ContextMenuCommandBuilder().setName('Report').setType(ApplicationCommandType.Message);

export function report(services: Pick<Services, 'moderation' | 'guilds'>): Command {
  async function imagesIn({ id, author, applicationId, client, attachments }: Message): Promise<string[]> {
    if (author.id !== client.user.id && applicationId !== client.application.id) return [];
    const recorded = await services.moderation.reports.imagesInPost(id);
    // In the order that the member sees. A picture inside an embed is not among the attachments.
    const attached = attachments.map(({ name }) => imageIdOf(name)).filter((name) => /^[a-z\d]{20}$/.test(name));
    return [...new Set([...attached, ...recorded])];
  }

  async function begin({ interaction, actor, voice }: MenuCall | ControlCall, imageIds: string[]): Promise<void> {
    const [imageId] = imageIds;
    if (!imageId || interaction.isModalSubmit()) throw new UserError('not_found', phrase('report.noImage'));
    if (imageIds.length > 1) {
      const buttons = imageIds.map((id, index) => button(customId('report', '', id), String(index + 1)));
      return replyPrivately(interaction, whichImage(buttons, voice));
    }
    await services.moderation.reports.check(actor, imageId);
    await interaction.showModal({
      custom_id: customId('reported', imageId),
      title: voice.say('report.title'),
      components: [
        textField('reason', voice.say('report.reason'), {
          description: voice.say('report.reasonHint'),
          isLong: true,
          required: true,
          max_length: MAX_REASON,
        }),
      ],
    });
  }

  return {
    definition: definition.toJSON(),
    isOpen: true,
    menu: async (call) => begin(call, await imagesIn(call.interaction.targetMessage)),
    controls: {
      async report(call): Promise<void> {
        const [, imageId] = call.args;
        const { message } = call.interaction;
        if (imageId) return begin(call, [imageId]);
        await begin(call, message ? await imagesIn(message) : []);
      },

      async reported({ interaction, actor, voice, args: [imageId = ''] }): Promise<void> {
        if (!interaction.isModalSubmit()) return;
        const { moderation, guilds } = services;
        const filed = await moderation.reports.file(actor, imageId, interaction.fields.getTextInputValue('reason'));
        const hasChannel = guilds.settingsOf(filed.guild_id).report_channel_id !== null;
        await replyPrivately(interaction, voice.say(hasChannel ? 'report.sent' : 'report.stored'));
      },
    },
  };
}
