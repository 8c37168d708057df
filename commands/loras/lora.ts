import { SlashCommandBuilder } from 'discord.js';
import type { Command, ControlCall, SlashCall } from '../../bot/command.js';
import { customId } from '../../bot/custom-id.js';
import { plain } from '../../bot/plain-text.js';
import { button } from '../../bot/views/controls.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { PhraseKey } from '../../core/base/i18n/phrases.js';
import { type LoraCard, loraCard, loraTrial } from '../../core/members/autocomplete/lora-cards.js';
import { LIMITS } from '../../core/planning/prompt/selection.js';
import type { Services } from '../../core/services.js';
import { type CardPage, showPage } from '../browsing/cards.js';
import { completeLora } from '../options/complete.js';
import { inFull } from '../options/selection-options.js';

const MAX_LINE_LENGTH = 500;

export function lora(services: Services): Command {
  function slash(call: SlashCall): Promise<void> {
    const { interaction, actor, voice } = call;
    const typed = inFull('lora', interaction.options.getString('name', true), services.planner.contextFor(actor));
    return showPage(call, async () => pageOf(await loraCard(services, actor, typed), voice));
  }

  async function tryLora(call: ControlCall): Promise<void> {
    await call.orders.place(call, { selection: await loraTrial(services, call.actor, call.args[0] ?? '') });
  }

  return {
    definition: new SlashCommandBuilder()
      .setName('lora')
      .setDescription("See a LoRA's trigger words, weight and preview")
      .addStringOption((option) =>
        option
          .setName('name')
          .setDescription('The LoRA to show')
          .setRequired(true)
          .setMaxLength(LIMITS.name)
          .setAutocomplete(true),
      )
      .toJSON(),
    slash,
    autocomplete: (call) => completeLora(call, call.interaction.options.getFocused(), services.suggestions),
    controls: { tryLora },
  };
}

function pageOf(card: LoraCard, voice: Voice): CardPage {
  const { preview } = card;
  const facts: [PhraseKey, string | null][] = [
    ['lora.baseModel', card.baseModel],
    ['lora.triggers', card.triggers.join(', ')],
    ['lora.weight', String(card.weight)],
    ['lora.tags', card.tags.join(', ')],
    ['lora.servers', card.servers.join(', ')],
  ];
  const lines = [
    plain(card.file, MAX_LINE_LENGTH),
    ...facts.flatMap(([label, value]) => (value ? `**${voice.say(label)}** ${plain(value, MAX_LINE_LENGTH)}` : [])),
    ...(preview === 'hidden' ? [`-# ${voice.say('lora.previewHidden')}`] : []),
  ];
  return {
    heading: `## ${plain(card.title, LIMITS.name)}`,
    cards: [
      {
        text: lines.join('\n'),
        button: button(customId('tryLora', card.id), voice.say('lora.try')),
        picture: typeof preview === 'object' ? { bytes: preview.bytes, isAdult: preview.isMature } : undefined,
      },
    ],
    controls: [],
  };
}
