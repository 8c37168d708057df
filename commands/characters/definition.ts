import { SlashCommandBuilder, type SlashCommandSubcommandBuilder as Subcommand } from 'discord.js';
import type { Command } from '../../bot/command.js';
import { FORM_LIMITS } from '../../core/members/characters/character-form.js';

function withName(sub: Subcommand): Subcommand {
  return sub.addStringOption((option) =>
    option.setName('name').setDescription('One of your characters').setRequired(true).setAutocomplete(true),
  );
}

function withFile(sub: Subcommand, description: string): Subcommand {
  return sub.addAttachmentOption((option) => option.setName('file').setDescription(description));
}

export function characterDefinition(): Command['definition'] {
  const create = (sub: Subcommand): Subcommand =>
    sub
      .addStringOption((option) =>
        option.setName('name').setDescription('What to call them').setMaxLength(FORM_LIMITS.name),
      )
      .addStringOption((option) =>
        option
          .setName('looks')
          .setDescription('Such as: adult woman, green hair, amber eyes, leather coat')
          .setMaxLength(FORM_LIMITS.looks),
      );
  const builder = new SlashCommandBuilder()
    .setName('character')
    .setDescription('Make and share characters of your own');
  for (const [name, description, addOptions] of [
    [
      'create',
      'Make one from words, a picture or a card',
      (sub: Subcommand) => withFile(create(sub), 'A picture of them, or a SillyTavern card'),
    ],
    ['list', 'See your characters', (sub: Subcommand) => sub],
    [
      'edit',
      'Change their looks, outfits or LoRA',
      (sub: Subcommand) => withFile(withName(sub), 'A new portrait, in place of the form'),
    ],
    ['share', 'Let this server draw them', withName],
    ['delete', 'Delete one for good', withName],
  ] as const) {
    builder.addSubcommand((sub) => addOptions(sub.setName(name).setDescription(description)));
  }
  return builder.toJSON();
}
