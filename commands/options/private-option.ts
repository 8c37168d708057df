import type { SlashCommandBuilder } from 'discord.js';
import type { SlashCall } from '../../bot/command.js';

export function addPrivateOption(builder: SlashCommandBuilder): SlashCommandBuilder {
  builder.addBooleanOption((option) => option.setName('private').setDescription('Show the result only to you'));
  return builder;
}

/** Undefined leaves it to the member's preferences. */
export function readPrivacy({ interaction }: SlashCall): boolean | undefined {
  return interaction.options.getBoolean('private') ?? undefined;
}
