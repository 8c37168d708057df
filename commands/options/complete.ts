import type { AutocompleteCall, Choice } from '../../bot/command.js';
import { MAX_IMAGES_PER_MESSAGE } from '../../bot/orders.js';
import { MAX_CHOICES } from '../../bot/views/controls.js';
import type { Actor } from '../../core/base/access/actor.js';
import { fold, truncate } from '../../core/base/common/text.js';
import type { Kind } from '../../core/library/entries/kinds.js';
import { takesSeveral } from '../../core/library/entries/links.js';
import { nameWithOwner } from '../../core/library/own/own-catalogue.js';
import type { Beside } from '../../core/members/autocomplete/fitting-first.js';
import type { Suggestions } from '../../core/members/autocomplete/suggestions.js';
import type { PlanContext } from '../../core/planning/prompt/context.js';
import { LIMITS } from '../../core/planning/prompt/selection.js';
import { ASPECT_NAMES, ratioOf } from '../../core/planning/prompt/size.js';
import { inFull, isKind } from './selection-options.js';
import { CHOICE_LIMIT, shortName } from './short-names.js';

/** What a shortened name needs for its code and a few letters. */
const LEAST_ROOM = 16;

/** Autocomplete for any option that is named after a Selection key. */
export async function completeSelection(call: AutocompleteCall, suggestions: Suggestions): Promise<Choice[]> {
  const { interaction, actor } = call;
  const { name, value: typed } = interaction.options.getFocused(true);
  if (name === 'count') {
    const length = Math.min(await suggestions.largestCount(actor), MAX_IMAGES_PER_MESSAGE);
    return Array.from({ length }, (_, at) => asTyped(String(at + 1)));
  }
  if (name === 'aspect') return completeAspect(typed.trim());
  if (name === 'lora') return completeLoras(call, typed, suggestions);
  if (name === 'checkpoint') {
    const choices = await suggestions.models(actor, 'checkpoints', typed, MAX_CHOICES);
    return choices.map((choice) => {
      const [label, value] = [suggestions.checkpointLabel(choice), shortName(choice)];
      return { name: label.length <= CHOICE_LIMIT ? label : value, value };
    });
  }
  if (!isKind(name)) return [];
  const asksForPortrait = name === 'look' && typed.length > 0 && 'portrait'.startsWith(fold(typed));
  // Outfits go by position, so the one being typed is for the character at that place.
  const wearer = (context: PlanContext): string => {
    const characters = given(call, 'character', context);
    const at = name === 'outfit' ? typed.split(',').length - 1 : 0;
    return context.catalogue.find('character', characters) ? characters : (characters.split(',')[at]?.trim() ?? '');
  };
  if (takesSeveral(name)) return completeEntryList(actor, name, typed, suggestions, wearer);
  const choices = await completeEntry(actor, name, typed, suggestions, CHOICE_LIMIT, wearer);
  const offersPersonal = name === 'preset' && ['imagine', 'preset'].includes(interaction.commandName);
  return [
    ...(offersPersonal ? await suggestions.personalPresets(actor, typed) : []).map(asTyped),
    ...choices,
    ...(asksForPortrait ? [asTyped('portrait')] : []),
  ];
}

export async function completeEntry(
  actor: Actor,
  kind: Kind,
  typed: string,
  suggestions: Suggestions,
  room: number = CHOICE_LIMIT,
  character?: (context: PlanContext) => string,
): Promise<Choice[]> {
  const entries = await suggestions.entries(actor, kind, typed, MAX_CHOICES - 1, character);
  const choices = entries.map((entry) => {
    const { id, name, own } = entry;
    const value = shortName(id, room);
    if (own) return { name: truncate(own.ownerId === actor.id ? name : nameWithOwner(entry), room), value: id };
    const isShared = entries.some((other) => other.id !== id && !other.own && other.name === name);
    return { name: isShared ? value : truncate(name, room), value };
  });
  return 'random'.startsWith(fold(typed)) ? [...choices, asTyped('random')] : choices;
}

async function completeEntryList(
  actor: Actor,
  kind: Kind,
  typed: string,
  suggestions: Suggestions,
  character: (context: PlanContext) => string,
): Promise<Choice[]> {
  const { before, last } = splitList(typed);
  const room = CHOICE_LIMIT - before.length;
  if (room < LEAST_ROOM) return [];
  const choices = await completeEntry(actor, kind, last, suggestions, room, character);
  return choices
    .filter(({ value }) => value.length <= room)
    .map(({ name, value }) => ({ name: before + name, value: before + value }));
}

/** Only the last item of a list is completed, and the earlier ones are kept as typed. */
function splitList(typed: string): { before: string; last: string } {
  const comma = typed.lastIndexOf(',');
  return { before: comma < 0 ? '' : `${typed.slice(0, comma).trim()}, `, last: typed.slice(comma + 1).trim() };
}

function completeAspect(typed: string): Choice[] {
  const named = ASPECT_NAMES.filter((name) => name.startsWith(typed.toLowerCase()));
  return (named.length === 0 && ratioOf(typed) ? [truncate(typed, CHOICE_LIMIT)] : named).map(asTyped);
}

/** Keeps a weight that was already typed. */
async function completeLoras(call: AutocompleteCall, typed: string, suggestions: Suggestions): Promise<Choice[]> {
  const { before, last } = splitList(typed);
  const weight = /:-?\d*\.?\d*$/.exec(last)?.[0] ?? '';
  const after = /\d/.test(weight) ? weight : '';
  const room = CHOICE_LIMIT - before.length - after.length;
  if (room < LEAST_ROOM) return [];
  const [, way, pool = ''] = /^(pool|cycle):([^:]*)/i.exec(last) ?? [];
  const choices = way
    ? suggestions.pools(call.actor, pool, MAX_CHOICES).map((name) => asTyped(`${way.toLowerCase()}:${name}`))
    : await completeLora(call, last.slice(0, last.length - weight.length), suggestions, room);
  return choices
    .filter(({ value }) => value.length <= room)
    .map(({ name, value }) => ({ name: before + name + after, value: before + value + after }));
}

export async function completeLora(
  call: AutocompleteCall,
  typed: string,
  suggestions: Suggestions,
  room: number = CHOICE_LIMIT,
): Promise<Choice[]> {
  const beside = (context: PlanContext): Beside => ({
    checkpoint: given(call, 'checkpoint', context),
    preset: given(call, 'preset', context),
  });
  const files = await suggestions.models(call.actor, 'loras', typed, MAX_CHOICES, beside);
  return files.map((file) => {
    // The value keeps the extension, since ink.pt may lie beside ink.safetensors.
    const value = shortName(file, room);
    const stem = file.replace(/\.safetensors$/, '');
    return { name: stem.length <= room ? stem : value, value };
  });
}

/** What the member has put into another option of the same command. */
function given({ interaction }: AutocompleteCall, option: Kind, context: PlanContext): string {
  return inFull(option, String(interaction.options.get(option)?.value ?? '').slice(0, LIMITS.name), context);
}

function asTyped(text: string): Choice {
  return { name: text, value: text };
}
