import { SlashCommandBuilder } from '@discordjs/builders';
import type { Command } from '../bot/command.js';
import type { Services } from '../core/services/services.js';
import { completeSelection } from './options/complete.js';
import { addSelectionOptions, readSelection, SELECTION_OPTIONS } from './options/selection-options.js';

export function imagine({ planner, suggestions, jobs }: Pick<Services, 'planner' | 'suggestions' | 'jobs'>): Command {
  const builder = new SlashCommandBuilder().setName('imagine').setDescription('Make a picture');
  return {
    definition: addSelectionOptions(builder, SELECTION_OPTIONS).toJSON(),
    slash: (call) => call.orders.place(call, { selection: readSelection(call, planner) }),
    autocomplete: (call) => completeSelection(call, suggestions),
    controls: {
      async cancel({ interaction, actor, args: [requestId = ''] }): Promise<void> {
        await jobs.cancelRequest(actor, requestId);
        // The courier rewrites the message, as for any other ending.
        await interaction.deferUpdate();
      },
    },
  };
}
