import type { AutocompleteCall, Choice, SlashCall } from '../../bot/command.js';
import { MAX_CHOICES } from '../../bot/views/controls.js';
import type { Actor } from '../../core/base/access/actor.js';
import { UserError } from '../../core/base/common/errors.js';
import { matchModelName } from '../../core/base/common/model-names.js';
import { fold, truncate } from '../../core/base/common/text.js';
import { phrase } from '../../core/base/i18n/phrases.js';
import { type GuildSettings, HIDEABLE_KINDS, type HideableKind } from '../../core/planning/guilds/settings-schema.js';
import type { Services } from '../../core/services.js';
import { CHOICE_LIMIT } from '../options/short-names.js';
import { LISTS, type ListName } from './definition.js';

export function changeList(
  call: SlashCall,
  name: ListName,
  current: GuildSettings,
  services: Pick<Services, 'planner'>,
): Partial<GuildSettings> {
  const { options } = call.interaction;
  const items = current[LISTS[name]];
  if (options.getSubcommand() === 'add') {
    return { [LISTS[name]]: [...new Set([...items, ...additions(call, name, services)])] };
  }
  const typed = options.getString('item', true).trim();
  const spellings = (item: string): string[] => [
    item,
    asValue(item),
    labelOf(call, name, item),
    `<#${item}>`,
    `<@&${item}>`,
  ];
  const kept = items.filter((item) => !spellings(item).some((text) => text.toLowerCase() === typed.toLowerCase()));
  if (kept.length === items.length) {
    throw new UserError('not_found', phrase('admin.notListed', { item: truncate(typed, CHOICE_LIMIT) }));
  }
  return { [LISTS[name]]: kept };
}

export async function completeList(
  call: AutocompleteCall,
  name: ListName,
  current: GuildSettings,
  { suggestions }: Pick<Services, 'suggestions'>,
): Promise<Choice[]> {
  const { options } = call.interaction;
  const typed = options.getFocused();
  if (options.getSubcommand() === 'remove') {
    return current[LISTS[name]]
      .map((item) => ({ name: truncate(labelOf(call, name, item), CHOICE_LIMIT), value: asValue(item) }))
      .filter((choice) => fold(choice.name).includes(fold(typed)));
  }
  if (options.getFocused(true).name === 'kind') {
    return HIDEABLE_KINDS.filter((kind) => kind.startsWith(fold(typed))).map((kind) => ({ name: kind, value: kind }));
  }
  const kind = HIDEABLE_KINDS.find((known) => known === options.getString('kind'));
  if (!kind) return [];
  // Ignore this server's lists: once one entry is on its visible list, no other would be suggested.
  const outsider: Actor = {
    ...call.actor,
    place: { surface: 'discord', guildId: null, channelId: '', ageRestricted: false },
  };
  const found =
    kind === 'lora' || kind === 'checkpoint'
      ? (await suggestions.models(outsider, `${kind}s`, typed, MAX_CHOICES)).map((file) => ({ id: file, name: file }))
      : await suggestions.entries(outsider, kind, typed, MAX_CHOICES);
  return found.map((item) => ({ name: truncate(item.name, CHOICE_LIMIT), value: asValue(item.id) }));
}

function additions(call: SlashCall, name: ListName, services: Pick<Services, 'planner'>): string[] {
  const { options } = call.interaction;
  if (name === 'channels') return [options.getChannel('channel', true).id];
  if (name === 'roles') return [options.getRole('role', true).id];
  if (name === 'terms') return [options.getString('terms', true)];
  const kind = HIDEABLE_KINDS.find((known) => known === fold(options.getString('kind', true)));
  if (!kind) throw new UserError('invalid_request', phrase('admin.unknownKind'));
  return [`${kind}:${idOf(call.actor, kind, options.getString('name', true).trim(), services)}`];
}

/** An entry is listed by its id. The service refuses a name that stands for nothing. */
function idOf(actor: Actor, kind: HideableKind, typed: string, { planner }: Pick<Services, 'planner'>): string {
  if (typed.includes('*')) return typed;
  const { catalogue, models } = planner.contextFor(actor);
  const isModel = kind === 'lora' || kind === 'checkpoint';
  if (isModel && (!models || matchModelName(typed, models[`${kind}s`]).length > 0)) return typed;
  const entry = kind === 'lora' ? undefined : catalogue.find(kind, typed);
  return entry?.id ?? typed;
}

/** A channel or a role that has been deleted goes by its id. */
function labelOf({ interaction: { guild } }: SlashCall | AutocompleteCall, name: ListName, item: string): string {
  return (name === 'channels' || name === 'roles' ? guild?.[name].cache.get(item)?.name : undefined) ?? item;
}

/** What is too long for a choice becomes a pattern for its beginning. */
function asValue(text: string): string {
  return text.length <= CHOICE_LIMIT ? text : `${truncate(text, CHOICE_LIMIT).slice(0, -1)}*`;
}
