import { ApplicationCommandOptionType, ComponentType, inlineCode, MessageFlags, SlashCommandBuilder } from 'discord.js';
import type { Command } from '../../bot/command.js';
import { guildOf } from '../../core/base/access/actor.js';
import { truncate } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { PhraseKey } from '../../core/base/i18n/phrases.js';
import type { Entry } from '../../core/library/entries/entry.js';
import type { Kind } from '../../core/library/entries/kinds.js';
import type { PlanContext } from '../../core/planning/prompt/context.js';
import type { Services } from '../../core/services.js';

const TEXT_LIMIT = 4000;
const BUTTONS: [label: PhraseKey, effect: PhraseKey][] = [
  ['control.reroll', 'help.reroll'],
  ['control.subtle', 'help.vary'],
  ['step.change', 'step.about.change'],
  ['control.edit', 'help.edit'],
  ['control.upscale', 'help.upscale'],
  ['control.favourite', 'help.favourite'],
  ['control.more', 'help.more'],
];
/** The kinds that each example uses. */
const EXAMPLES: Kind[][] = [['character'], ['character', 'scene'], ['character', 'action', 'style']];

/** Made from the definitions that are registered, so that a new command needs nothing here. */
export function help(others: readonly Command[], services: Pick<Services, 'planner' | 'steps' | 'guilds'>): Command {
  const definition = new SlashCommandBuilder()
    .setName('help')
    .setDescription('See what the commands and buttons do')
    .toJSON();
  return {
    definition,
    isOpen: true,
    slash({ interaction, actor, voice }): Promise<unknown> {
      const mayUse = ({
        definition: { name, default_member_permissions: needed },
        isForOperators,
      }: Command): boolean => {
        if (name === 'character') return services.guilds.settingsOf(guildOf(actor)).own_characters;
        if (isForOperators) return actor.isOperator;
        return !needed || Boolean(interaction.memberPermissions?.has(BigInt(needed)));
      };
      const canChange = services.steps.offered(actor).includes('change');
      const lines = [
        `### ${voice.say('help.title')}`,
        voice.say('help.try'),
        ...examplesFrom(services.planner.contextFor(actor), voice).map((example) => `- ${inlineCode(example)}`),
        `### ${voice.say('help.commands')}`,
        ...[...others.filter(mayUse), { definition }].map((command) => `- ${lineOf(command, voice)}`),
        `### ${voice.say('help.buttons')}`,
        ...BUTTONS.filter(([label]) => canChange || label !== 'step.change').map(
          ([label, effect]) => `- **${voice.say(label)}**: ${voice.say(effect)}`,
        ),
      ];
      return interaction.reply({
        flags: [MessageFlags.Ephemeral, MessageFlags.IsComponentsV2],
        components: [{ type: ComponentType.TextDisplay, content: truncate(lines.join('\n'), TEXT_LIMIT) }],
      });
    },
  };
}

function examplesFrom({ catalogue, permitsEntry }: PlanContext, voice: Voice): string[] {
  const isQuotable = (entry: Entry): boolean => /^[^`,@<\n]{1,60}$/.test(entry.name) && permitsEntry(entry);
  return EXAMPLES.map((kinds, at) => {
    const options = kinds.flatMap((kind) => {
      const usable = catalogue.list(kind).slice(0, 50).filter(isQuotable);
      return usable.length > 0 ? `${kind}:${usable[at % usable.length]?.name}` : [];
    });
    const words = options.length < kinds.length ? [`prompt:${voice.say(`help.example${at as 0 | 1 | 2}`)}`] : [];
    return ['/imagine', ...words, ...options].join(' ');
  });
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
