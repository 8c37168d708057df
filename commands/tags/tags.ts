import { SlashCommandBuilder } from 'discord.js';
import type { Choice, Command } from '../../bot/command.js';
import { plain } from '../../bot/plain-text.js';
import { replyPrivately } from '../../bot/replies.js';
import { MAX_CHOICES } from '../../bot/views/controls.js';
import { truncate } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import { ENGLISH } from '../../core/base/i18n/phrases.js';
import { CATEGORIES, categoryOf, MAX_QUERY_LENGTH, type Tag } from '../../core/planning/tags/shapes.js';
import { forPrompt } from '../../core/planning/tags/spelling.js';
import type { Services } from '../../core/services.js';
import { CHOICE_LIMIT } from '../options/short-names.js';

const MAX_LISTED = 20;
const MESSAGE_LIMIT = 2000;

const definition = new SlashCommandBuilder()
  .setName('tags')
  .setDescription('Find the Danbooru tags that anime checkpoints know')
  .addStringOption((option) =>
    option
      .setName('query')
      .setDescription('Words or their beginnings')
      .setRequired(true)
      .setMaxLength(MAX_QUERY_LENGTH)
      .setAutocomplete(true),
  )
  .addStringOption((option) =>
    option
      .setName('category')
      .setDescription('Only tags of this kind')
      .addChoices(CATEGORIES.map((value) => ({ name: ENGLISH[`tags.${value}`], value }))),
  );

export function tags({ tags }: Pick<Services, 'tags'>): Command {
  return {
    definition: definition.toJSON(),

    slash({ interaction, actor, voice }): Promise<void> {
      const query = interaction.options.getString('query', true);
      const category = categoryOf(interaction.options.getString('category'));
      const found = tags.lookupFor(actor).search({ query, category, limit: MAX_LISTED });
      const lines = found.map((tag) => `**${plain(forPrompt(tag.name))}** · ${factsOf(tag, voice)}`);
      while (lines.join('\n').length > MESSAGE_LIMIT) lines.pop();
      return replyPrivately(interaction, lines.join('\n') || voice.say('tags.none'));
    },

    autocomplete({ interaction, actor, voice }): Choice[] {
      if (!tags.isAvailable()) return [];
      const partial = interaction.options.getFocused().slice(0, MAX_QUERY_LENGTH);
      const category = categoryOf(interaction.options.getString('category'));
      return tags
        .lookupFor(actor)
        .suggest({ partial, category, limit: MAX_CHOICES })
        .filter(({ name }) => name.length <= CHOICE_LIMIT)
        .map((tag) => ({ name: truncate(`${tag.name} · ${factsOf(tag, voice)}`, CHOICE_LIMIT), value: tag.name }));
    },
  };
}

function factsOf({ category, post_count, is_deprecated }: Tag, voice: Voice): string {
  const values = { category: voice.say(`tags.${category}`), count: post_count.toLocaleString('en') };
  return voice.say(is_deprecated ? 'tags.deprecatedLine' : 'tags.line', values);
}
