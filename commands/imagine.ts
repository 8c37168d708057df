import { SlashCommandBuilder } from 'discord.js';
import type { Command } from '../bot/command.js';
import type { Services } from '../core/services.js';
import { completeSelection } from './options/complete.js';
import { addPrivateOption, readPrivacy } from './options/private-option.js';
import { addSelectionOptions, readSelection, SELECTION_OPTIONS } from './options/selection-options.js';
import { addPictureOptions, readPicture } from './pictures/picture-options.js';
import { resultControls } from './results/index.js';

/** A phone shows only a few options at once. */
const FIRST_OPTIONS = [
  'prompt',
  'character',
  'image',
  'use',
  'aspect',
  'style',
  'checkpoint',
  'count',
  'outfit',
  'scene',
  'action',
  'private',
];

export function imagine(services: Services): Command {
  const { planner, suggestions } = services;
  const builder = new SlashCommandBuilder().setName('imagine').setDescription('Make a picture');
  addPrivateOption(addPictureOptions(addSelectionOptions(builder, SELECTION_OPTIONS))).addBooleanOption((option) =>
    option.setName('enhance').setDescription("Send your prompt to the operator's LLM, which words it for the model"),
  );
  const definition = builder.toJSON();
  const rankOf = ({ name }: { name: string }): number =>
    FIRST_OPTIONS.includes(name) ? FIRST_OPTIONS.indexOf(name) : FIRST_OPTIONS.length;
  definition.options?.sort((a, b) => rankOf(a) - rankOf(b));
  return {
    definition,
    slash(call): Promise<void> {
      const selection = readSelection(call, planner);
      const enhance = call.interaction.options.getBoolean('enhance') ?? ('preferred' as const);
      const order = { selection, enhance, isPrivate: readPrivacy(call), takesWords: true };
      return call.orders.place(call, order, readPicture(call, selection, services));
    },
    autocomplete: (call) => completeSelection(call, suggestions),
    controls: resultControls(services),
    // Anybody may take back what they asked for.
    openControls: ['cancel', 'askDelete', 'delete'],
  };
}
