import { ButtonStyle, MessageFlags, SlashCommandBuilder } from 'discord.js';
import type { Command, SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { destinationOf } from '../../bot/destination.js';
import { replyPrivately } from '../../bot/replies.js';
import { button, row } from '../../bot/views/controls.js';
import { RECORD_DAYS } from '../../core/members/moderation/moderation.js';
import { exportFiles } from '../../core/members/privacy/export-files.js';
import type { Services } from '../../core/services.js';

/** Nitro raises the limit on a file above the one on a whole request. */
const MAX_PART_BYTES = 20 * 1024 * 1024;

const definition = new SlashCommandBuilder()
  .setName('mydata')
  .setDescription('See or delete what Troupe stores about you')
  .addSubcommand((sub) => sub.setName('export').setDescription('Get everything that is stored about you, as JSON'))
  .addSubcommand((sub) =>
    sub.setName('delete').setDescription('Delete your images and data in every server. Asks first'),
  )
  .addSubcommand((sub) =>
    sub
      .setName('galleries')
      .setDescription('Choose whether your images may appear in galleries')
      .addBooleanOption((option) => option.setName('include').setDescription('False keeps your images out')),
  );

export function mydata(services: Pick<Services, 'privacy'>): Command {
  async function sendExport({ interaction, actor, voice }: SlashCall): Promise<void> {
    await interaction.deferReply({ flags: MessageFlags.Ephemeral });
    const maxBytes = Math.min(destinationOf(interaction).uploadLimit, MAX_PART_BYTES);
    const parts = await exportFiles(await services.privacy.export(actor, actor.id), maxBytes);
    for (const [index, { name, bytes }] of parts.entries()) {
      const content = index === 0 ? voice.say('mydata.exported') : undefined;
      await replyPrivately(interaction, { content, files: [{ name, attachment: bytes }] });
    }
  }

  async function galleries({ interaction, actor, voice }: SlashCall): Promise<void> {
    const { privacy } = services;
    const wanted = interaction.options.getBoolean('include');
    if (wanted !== null) await privacy.setInGalleries(actor, actor.id, wanted);
    const isIncluded = await privacy.isInGalleries(actor, actor.id);
    await replyPrivately(interaction, voice.say(isIncluded ? 'mydata.inGalleries' : 'mydata.notInGalleries'));
  }

  function askFirst({ interaction, voice }: SlashCall): Promise<void> {
    const yes = button(customId('mydataDelete'), voice.say('mydata.yes'), ButtonStyle.Danger);
    return replyPrivately(interaction, {
      content: `${voice.say('mydata.confirm')}\n${voice.say('mydata.kept', { days: RECORD_DAYS })}`,
      components: [row(yes, button(customId('mydataKeep'), voice.say('mydata.no')))],
    });
  }

  return {
    definition: definition.toJSON(),
    isOpen: true,
    slash(call): Promise<void> {
      const verb = call.interaction.options.getSubcommand();
      if (verb === 'export') return sendExport(call);
      return verb === 'galleries' ? galleries(call) : askFirst(call);
    },
    controls: {
      async mydataDelete({ interaction, actor, voice }): Promise<void> {
        await interaction.deferUpdate();
        await services.privacy.beginErasing(actor, destinationOf(interaction), () =>
          interaction.editReply({ content: voice.say('mydata.begun'), components: [] }),
        );
      },
      async mydataKeep({ interaction, voice }): Promise<void> {
        if (interaction.isButton())
          await interaction.update({ content: voice.say('mydata.untouched'), components: [] });
      },
    },
  };
}
