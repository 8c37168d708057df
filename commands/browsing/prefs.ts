import { SlashCommandBuilder, type SlashCommandSubcommandBuilder, subtext } from 'discord.js';
import type { Command, SlashCall } from '../../bot/command.js';
import { plain } from '../../bot/plain-text.js';
import { replyPrivately } from '../../bot/replies.js';
import {
  MAX_DEFAULT_NEGATIVE,
  PREFERENCE_KEYS,
  type PreferenceKey,
} from '../../core/members/preferences/preferences.js';
import { selectionSchema } from '../../core/planning/prompt/selection.js';
import type { Services } from '../../core/services.js';
import { completeSelection } from '../options/complete.js';
import { readPrivacy } from '../options/private-option.js';
import { readSelection } from '../options/selection-options.js';

function withDefaults(subcommand: SlashCommandSubcommandBuilder): SlashCommandSubcommandBuilder {
  for (const name of ['checkpoint', 'style', 'aspect'] as const) {
    const description = selectionSchema.shape[name].unwrap().description ?? name;
    subcommand.addStringOption((option) => option.setName(name).setDescription(description).setAutocomplete(true));
  }
  return subcommand
    .addStringOption((option) =>
      option.setName('negative').setDescription('What to keep out of every picture').setMaxLength(MAX_DEFAULT_NEGATIVE),
    )
    .addBooleanOption((option) => option.setName('private').setDescription('Show your results only to you'))
    .addBooleanOption((option) => option.setName('ping').setDescription('Ping you when a picture took over a minute'))
    .addBooleanOption((option) =>
      option.setName('enhance').setDescription("Always send your prompts to the operator's LLM"),
    );
}

const definition = new SlashCommandBuilder()
  .setName('prefs')
  .setDescription('Your own defaults')
  .addSubcommand((sub) => sub.setName('show').setDescription('See your defaults'))
  .addSubcommand((sub) => withDefaults(sub.setName('set').setDescription('Change some of your defaults')))
  .addSubcommand((sub) =>
    sub
      .setName('clear')
      .setDescription('Remove one default, or all')
      .addStringOption((option) =>
        option
          .setName('only')
          .setDescription('The one to remove')
          .addChoices(PREFERENCE_KEYS.map((key) => ({ name: key, value: key }))),
      ),
  );

export function prefs({
  preferences,
  planner,
  suggestions,
}: Pick<Services, 'preferences' | 'planner' | 'suggestions'>): Command {
  async function summary({ actor, voice }: SlashCall): Promise<string> {
    const [preferred, unusable] = await Promise.all([preferences.get(actor), preferences.unusable(actor)]);
    const { catalogue } = planner.contextFor(actor);
    const shown = (key: PreferenceKey): string => {
      if (typeof preferred[key] === 'boolean') return voice.say(preferred[key] ? 'prefs.yes' : 'prefs.no');
      const value = String(preferred[key]);
      const entry = key === 'style' || key === 'checkpoint' ? catalogue.find(key, value) : undefined;
      return plain(entry?.name ?? value, key === 'negative' ? 600 : 150);
    };
    const lines = PREFERENCE_KEYS.filter((key) => key in preferred).map((key) => {
      const note = unusable.includes(key) ? ` (${voice.say('prefs.skipped')})` : '';
      return `- ${voice.say(`prefs.${key}`)}: ${shown(key)}${note}`;
    });
    if (lines.length === 0) return voice.say('prefs.none');
    return [`**${voice.say('prefs.title')}**`, ...lines, subtext(voice.say('prefs.howTheyApply'))].join('\n');
  }

  return {
    definition: definition.toJSON(),
    async slash(call): Promise<void> {
      const { interaction, actor } = call;
      const verb = interaction.options.getSubcommand();
      if (verb === 'set')
        await preferences.set(actor, {
          ...readSelection(call, planner),
          private: readPrivacy(call),
          enhance: interaction.options.getBoolean('enhance') ?? undefined,
          ping: interaction.options.getBoolean('ping') ?? undefined,
        });
      if (verb === 'clear') {
        const only = interaction.options.getString('only');
        await preferences.clear(
          actor,
          PREFERENCE_KEYS.filter((key) => only === null || key === only),
        );
      }
      await replyPrivately(interaction, await summary(call));
    },
    autocomplete: (call) => completeSelection(call, suggestions),
  };
}
