import { SlashCommandBuilder } from '@discordjs/builders';
import { ApplicationCommandOptionType, ComponentType, MessageFlags } from 'discord.js';
import type { Command } from '../../bot/command.js';
import { truncate } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { PhraseKey } from '../../core/base/i18n/phrases.js';

const TEXT_LIMIT = 4000;
const BUTTONS: [labels: PhraseKey[], effect: PhraseKey][] = [
  [['control.reroll'], 'help.reroll'],
  [['control.subtle', 'control.strong'], 'help.vary'],
  [['control.upscale'], 'help.upscale'],
  [['control.edit'], 'help.edit'],
  [['control.info'], 'help.info'],
  [['control.favourite'], 'help.favourite'],
  [['control.delete'], 'help.delete'],
  [['control.report'], 'help.report'],
];

/** Made from the definitions that are registered, so that a new command needs nothing here. */
export function help(others: readonly Command[]): Command {
  const definition = new SlashCommandBuilder()
    .setName('help')
    .setDescription('See what the commands and buttons do')
    .toJSON();
  return {
    definition,
    isOpen: true,
    slash({ interaction, voice }): Promise<unknown> {
      const lines = [
        `### ${voice.say('help.title')}`,
        voice.say('help.intro'),
        ...[...others, { definition }].map((command) => `- ${lineOf(command, voice)}`),
        `### ${voice.say('help.buttons')}`,
        ...BUTTONS.map(
          ([labels, effect]) => `- **${labels.map((key) => voice.say(key)).join(', ')}**: ${voice.say(effect)}`,
        ),
        voice.say('help.menus'),
      ];
      return interaction.reply({
        flags: [MessageFlags.Ephemeral, MessageFlags.IsComponentsV2],
        components: [{ type: ComponentType.TextDisplay, content: truncate(lines.join('\n'), TEXT_LIMIT) }],
      });
    },
  };
}

function lineOf({ definition }: Command, voice: Voice): string {
  const { name } = definition;
  const options = ('options' in definition && definition.options) || [];
  const description = 'description' in definition && definition.description;
  if (!description) return `**${voice.describe(name)}**: ${voice.say('help.menu')}`;
  const { Subcommand, SubcommandGroup } = ApplicationCommandOptionType;
  const verbs = options.filter(({ type }) => type === Subcommand || type === SubcommandGroup).map((verb) => verb.name);
  return `**/${name}**${verbs.length > 0 ? ` (${verbs.join(', ')})` : ''}: ${voice.describe(description)}`;
}
