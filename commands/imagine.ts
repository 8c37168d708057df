import { SlashCommandBuilder } from '@discordjs/builders';
import type { Command } from '../bot/command.js';
import type { Services } from '../core/services.js';
import { completeSelection } from './options/complete.js';
import { addPrivateOption, readPrivacy } from './options/private-option.js';
import { addSelectionOptions, readSelection, SELECTION_OPTIONS } from './options/selection-options.js';
import { addPictureOptions, readPicture } from './pictures/picture-options.js';
import { resultControls } from './results/index.js';

export function imagine(services: Services): Command {
  const { planner, pictures, suggestions } = services;
  const builder = new SlashCommandBuilder().setName('imagine').setDescription('Make a picture');
  addPrivateOption(addPictureOptions(addSelectionOptions(builder, SELECTION_OPTIONS))).addBooleanOption((option) =>
    option.setName('enhance').setDescription("Send your prompt to the operator's LLM, which words it for the model"),
  );
  return {
    definition: builder.toJSON(),
    slash: (call) =>
      call.orders.place(
        call,
        {
          selection: readSelection(call, planner),
          isPrivate: readPrivacy(call),
          enhance: call.interaction.options.getBoolean('enhance') ?? false,
        },
        readPicture(call, pictures),
      ),
    autocomplete: (call) => completeSelection(call, suggestions),
    controls: resultControls(services),
    // Anybody may take back what they asked for.
    openControls: ['cancel', 'delete'],
  };
}
