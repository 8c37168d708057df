import { MessageFlags, SlashCommandBuilder } from 'discord.js';
import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services.js';
import { addPrivateOption, readPrivacy } from '../options/private-option.js';
import { studioControls } from './controls.js';
import { showPanel } from './show.js';

export function studio(services: Services): Command {
  const builder = new SlashCommandBuilder()
    .setName('studio')
    .setDescription('Mix a picture from menus, without typing');
  return {
    definition: addPrivateOption(builder).toJSON(),
    async slash(call): Promise<void> {
      await call.interaction.deferReply({ flags: MessageFlags.Ephemeral });
      await showPanel(call, services, await services.studio.panels.open(call.actor, readPrivacy(call)));
    },
    controls: studioControls(services),
  };
}
