import type { APISelectMenuOption } from 'discord.js';
import { truncate } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { Entry } from '../../core/library/entries/entry.js';
import { nestedOutfits, ownFirst } from '../../core/members/autocomplete/own-first.js';
import type { PlanContext } from '../../core/planning/prompt/context.js';
import type { RenderPlan } from '../../core/planning/prompt/plan.js';
import { customId } from '../custom-id.js';
import { entryCode } from '../entry-code.js';
import type { Row } from '../messenger.js';
import { button, MAX_CHOICES, row, select } from './controls.js';
import type { Target } from './result-buttons.js';

export const SWAP_KINDS = ['outfit', 'look', 'action', 'scene', 'style'] as const;
export type SwapKind = (typeof SWAP_KINDS)[number];

/** The value of the option that opens the whole list. */
export const MORE = 'more';

const MAX_LABEL = 100;

/** A select for each kind that has something to offer. */
export function swapSelects(target: Target, plan: RenderPlan, context: PlanContext, voice: Voice): Row[] {
  const hasCharacter = plan.entries.some(({ kind }) => kind === 'character');
  return SWAP_KINDS.filter((kind) => hasCharacter || (kind !== 'outfit' && kind !== 'look')).flatMap((kind) => {
    const entries = offered(kind, plan, context, MAX_CHOICES + 1);
    const more = { label: voice.say('swap.more', { kind: voice.say(`kind.${kind}`) }), value: `${kind}:${MORE}` };
    const options = entries.map((entry) => optionFor(entry, voice));
    const shown = options.length > MAX_CHOICES ? [...options.slice(0, MAX_CHOICES - 1), more] : options;
    return shown.length > 0 ? swapSelect(customId('swap', ...target, kind), kind, shown, voice) : [];
  });
}

/** One page of every entry of a kind. */
export function swapPage(
  target: Target,
  kind: SwapKind,
  wanted: number,
  plan: RenderPlan,
  context: PlanContext,
  voice: Voice,
): { content: string; components: Row[] } {
  const entries = offered(kind, plan, context, Number.POSITIVE_INFINITY);
  if (entries.length === 0) return { content: voice.say('swap.gone'), components: [] };
  const pages = Math.ceil(entries.length / MAX_CHOICES);
  const page = Math.min(Math.max(wanted, 0), pages - 1);
  const options = entries.slice(page * MAX_CHOICES, (page + 1) * MAX_CHOICES).map((entry) => optionFor(entry, voice));
  const turn = (label: 'previous' | 'next', to: number): ReturnType<typeof button> => ({
    ...button(customId('swapPage', ...target, kind, to), voice.say(`control.${label}`)),
    disabled: to < 0 || to >= pages,
  });
  return {
    content: voice.say('swap.page', { page: page + 1, pages }),
    components: [
      swapSelect(customId('swap', ...target), kind, options, voice),
      row(turn('previous', page - 1), turn('next', page + 1)),
    ],
  };
}

export function swapChoice(kind: SwapKind, code: string, plan: RenderPlan, context: PlanContext): Entry | undefined {
  return [...nestedFor(kind, plan, context), ...context.catalogue.list(kind)].find(
    (entry) => entryCode(entry) === code,
  );
}

function characterOf(plan: RenderPlan, { catalogue }: PlanContext): Entry | undefined {
  return catalogue.find('character', plan.entries.find(({ kind }) => kind === 'character')?.id ?? '');
}

function nestedFor(kind: SwapKind, plan: RenderPlan, context: PlanContext): Entry[] {
  return kind === 'outfit' ? nestedOutfits(characterOf(plan, context), context) : [];
}

function offered(kind: SwapKind, plan: RenderPlan, context: PlanContext, limit: number): Entry[] {
  const { catalogue, permitsEntry } = context;
  const entries = nestedFor(kind, plan, context).slice(0, limit);
  // A select refuses a value twice, and of two outfits with one id the nested one is worn.
  const taken = new Set(entries.map(({ id }) => id));
  for (const entry of ownFirst(context, kind, characterOf(plan, context), catalogue.list(kind))) {
    if (entries.length >= limit) break;
    if (!taken.has(entry.id) && permitsEntry(entry)) entries.push(entry);
  }
  return entries;
}

function optionFor(entry: Entry, voice: Voice): APISelectMenuOption {
  const description = voice.say(`kind.${entry.kind}`);
  return { label: truncate(entry.name, MAX_LABEL), value: `${entry.kind}:${entryCode(entry)}`, description };
}

function swapSelect(id: string, kind: SwapKind, options: APISelectMenuOption[], voice: Voice): Row {
  return select(id, voice.say('swap.one', { first: voice.say(`kind.${kind}`) }), options);
}
