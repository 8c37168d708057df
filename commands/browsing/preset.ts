import { SlashCommandBuilder } from 'discord.js';
import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services.js';
import { completeSelection } from '../options/complete.js';
import { addPrivateOption, readPrivacy } from '../options/private-option.js';
import { addSelectionOptions, readSelection, SELECTION_OPTIONS } from '../options/selection-options.js';

export function preset({ planner, suggestions }: Pick<Services, 'planner' | 'suggestions'>): Command {
  const builder = new SlashCommandBuilder().setName('preset').setDescription('Make a picture from a preset');
  const overrides = SELECTION_OPTIONS.filter((name) => name !== 'preset');
  return {
    definition: addPrivateOption(addSelectionOptions(builder, ['preset', ...overrides], ['preset'])).toJSON(),
    slash: (call) =>
      call.orders.place(call, {
        selection: readSelection(call, planner),
        isPrivate: readPrivacy(call),
        takesWords: true,
      }),
    autocomplete: (call) => completeSelection(call, suggestions),
  };
}
