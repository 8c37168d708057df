import type { SlashCommandBuilder } from 'discord.js';
import type { SlashCall } from '../../bot/command.js';
import { MAX_IMAGES_PER_MESSAGE } from '../../bot/orders.js';
import { KIND_NAMES, type Kind } from '../../core/library/entries/kinds.js';
import type { PlanContext } from '../../core/planning/prompt/context.js';
import { LIMITS, parseSelection, type Selection, selectionSchema } from '../../core/planning/prompt/selection.js';
import type { Planner } from '../../core/rendering/generation/planner.js';
import { expandNames } from './short-names.js';

/** In the order that Discord offers them, the most used first. */
export const SELECTION_OPTIONS = [
  ...['prompt', 'character', 'outfit', 'action', 'scene', 'style', 'preset', 'look', 'detailer', 'lora'],
  ...['checkpoint', 'aspect', 'count', 'negative', 'seed', 'width', 'height', 'steps', 'cfg'],
] as SelectionOption[];

export type SelectionOption = Exclude<keyof Selection, 'workflow' | 'fields' | 'sampler' | 'scheduler' | 'clip_skip'>;

const FREE_TEXT: readonly SelectionOption[] = ['prompt', 'negative', 'seed'];
const RANGES: Partial<Record<SelectionOption, [min: number, max: number]>> = {
  count: [1, MAX_IMAGES_PER_MESSAGE],
  width: [LIMITS.minSide, LIMITS.maxSide],
  height: [LIMITS.minSide, LIMITS.maxSide],
  steps: [1, LIMITS.maxSteps],
  cfg: [0, LIMITS.maxCfg],
};

export function addSelectionOptions(
  builder: SlashCommandBuilder,
  names: readonly SelectionOption[],
  required: readonly SelectionOption[] = [],
): SlashCommandBuilder {
  for (const name of names) {
    const description = selectionSchema.shape[name].unwrap().description ?? name;
    const [min, max] = RANGES[name] ?? [];
    if (min === undefined || max === undefined) {
      builder.addStringOption((option) =>
        option
          .setName(name)
          .setDescription(description)
          .setRequired(required.includes(name))
          .setAutocomplete(!FREE_TEXT.includes(name)),
      );
    } else if (name === 'cfg') {
      builder.addNumberOption((option) =>
        option.setName(name).setDescription(description).setMinValue(min).setMaxValue(max),
      );
    } else {
      builder.addIntegerOption((option) =>
        option
          .setName(name)
          .setDescription(description)
          .setMinValue(min)
          .setMaxValue(max)
          .setAutocomplete(name === 'count'),
      );
    }
  }
  return builder;
}

/** The options that were given, checked afresh: autocomplete only suggests, and members can send anything. */
export function readSelection({ interaction, actor }: SlashCall, planner: Planner): Selection {
  const context = planner.contextFor(actor);
  const given = SELECTION_OPTIONS.flatMap((name) => {
    const value = interaction.options.get(name)?.value;
    return value === undefined ? [] : [[name, typeof value === 'string' ? inFull(name, value, context) : value]];
  });
  return parseSelection(Object.fromEntries(given));
}

export function isKind(name: string): name is Kind {
  return (KIND_NAMES as readonly string[]).includes(name);
}

/** Puts back the names that autocomplete had to shorten. */
export function inFull(option: string, value: string, { catalogue, models }: PlanContext): string {
  if (option === 'lora' || option === 'checkpoint') return expandNames(value, models?.[`${option}s`] ?? [], String);
  return isKind(option) ? expandNames(value, catalogue.list(option), ({ id }) => id) : value;
}
