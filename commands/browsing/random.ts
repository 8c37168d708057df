import { SlashCommandBuilder } from 'discord.js';
import type { Command } from '../../bot/command.js';
import type { Kind } from '../../core/library/entries/kinds.js';
import type { PlanContext } from '../../core/planning/prompt/context.js';
import type { Selection } from '../../core/planning/prompt/selection.js';
import type { Services } from '../../core/services.js';
import { completeSelection } from '../options/complete.js';
import { addPrivateOption, readPrivacy } from '../options/private-option.js';
import { addSelectionOptions, readSelection } from '../options/selection-options.js';

const DRAWN = ['character', 'outfit', 'action', 'scene', 'style'] as const;

export function random({ planner, suggestions }: Pick<Services, 'planner' | 'suggestions'>): Command {
  const builder = new SlashCommandBuilder()
    .setName('random')
    .setDescription('Make a picture of a random character, outfit, action, scene and style');
  addSelectionOptions(builder, [...DRAWN, 'prompt', 'checkpoint', 'aspect', 'count', 'seed']);
  return {
    definition: addPrivateOption(builder).toJSON(),
    slash(call): Promise<void> {
      const selection = { ...atRandom(DRAWN, planner.contextFor(call.actor)), ...readSelection(call, planner) };
      return call.orders.place(call, { selection, isPrivate: readPrivacy(call) });
    },
    autocomplete: (call) => completeSelection(call, suggestions),
  };
}

/** Leaves out a kind of which there is nothing to draw, since that would put a warning under every picture. */
export function atRandom(kinds: readonly Kind[], { catalogue, permitsEntry }: PlanContext): Selection {
  const stocked = kinds.filter((kind) => catalogue.list(kind).some((entry) => permitsEntry(entry)));
  return Object.fromEntries(stocked.map((kind) => [kind, 'random']));
}
