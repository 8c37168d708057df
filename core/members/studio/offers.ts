import type { Actor } from '../../base/access/actor.js';
import { objectOf, textOf } from '../../base/common/loose.js';
import { withoutExtension } from '../../base/common/model-names.js';
import { paced } from '../../base/common/pace.js';
import { fold } from '../../base/common/text.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import { isOffered } from '../../planning/prompt/checkpoint.js';
import type { PlanContext } from '../../planning/prompt/context.js';
import { ASPECT_NAMES } from '../../planning/prompt/size.js';
import { isNone, isRandom } from '../../planning/prompt/slots.js';
import { NameIndex } from '../autocomplete/name-index.js';
import { nestedOutfits, ownFirst } from '../autocomplete/own-first.js';
import type { Suggestions } from '../autocomplete/suggestions.js';
import type { Picks, Slot } from '../preferences/picks.js';
import { fieldsOf } from './fields.js';
import type { Panel } from './panels.js';
import { pickedIn } from './picks-selection.js';

/** One thing that a list offers. */
export interface Offer {
  value: string;
  label: string;
  detail?: string;
  entry?: Entry;
  isChosen?: boolean;
}

/** All that the place permits of one slot and that matches the search, in the order to show it. */
export async function slotOffers(
  actor: Actor,
  slot: Slot,
  { draft, search }: Panel,
  context: PlanContext,
  suggestions: Suggestions,
): Promise<Offer[]> {
  if (slot === 'aspect') return ASPECT_NAMES.map((value) => ({ value, label: value }));
  if (slot === 'checkpoint') return matching(checkpoints(context), search);
  // An entry is read the first time that it is judged, and ten thousand in one go would stall the bot.
  await paced(context.catalogue.list(slot), context.permitsEntry);
  const character = characterOf(draft, context);
  const entries = ownFirst(context, slot, character, await suggestions.allEntries(actor, slot, search));
  return [
    ...(slot === 'outfit' ? matching(embeddedOutfits(character, context), search) : []),
    ...entries.filter(({ id }) => !isRandom(id) && !isNone(id)).map(entryOffer),
  ];
}

export function fieldOffers({ draft, seed }: Panel, context: PlanContext): Offer[] {
  return fieldsOf(pickedIn(draft), seed, context)
    .filter(({ isPermitted }) => isPermitted)
    .map(({ name, text, isOn }) => ({
      value: name,
      label: name,
      detail: text,
      isChosen: draft.switches[name] ?? isOn,
    }));
}

/** What a stored pick stands for today. Undefined when it has gone, or is forbidden here. */
export function offerFor(slot: Slot, value: string, draft: Picks, context: PlanContext): Offer | undefined {
  if (slot === 'aspect' || isRandom(value) || isNone(value)) return { value, label: value };
  const isIt = (offer: Offer): boolean => offer.value === value;
  if (slot === 'checkpoint') return checkpoints(context, value).find(isIt);
  const embedded = slot === 'outfit' ? embeddedOutfits(characterOf(draft, context), context).find(isIt) : undefined;
  const entry = permitted(slot, value, context);
  return embedded ?? (entry && { ...entryOffer(entry), value });
}

export function matching(offers: Offer[], search: string): Offer[] {
  if (!fold(search)) return offers;
  return [...NameIndex.of(offers, ({ label, value }) => [label, value]).search(search)];
}

function entryOffer(entry: Entry): Offer {
  return {
    value: entry.id,
    label: entry.name,
    detail: entry.own?.ownerName ?? (fold(entry.id) === fold(entry.name) ? undefined : entry.id),
    entry,
  };
}

function permitted(kind: Kind, name: string, { catalogue, permitsEntry }: PlanContext): Entry | undefined {
  const entry = catalogue.find(kind, name);
  return entry && permitsEntry(entry) ? entry : undefined;
}

function characterOf({ picks }: Picks, context: PlanContext): Entry | undefined {
  const preset = context.catalogue.find('preset', picks.preset?.[0] ?? '');
  return permitted('character', picks.character?.[0] ?? textOf(preset?.data.character), context);
}

function embeddedOutfits(character: Entry | undefined, context: PlanContext): Offer[] {
  return nestedOutfits(character, context).map(({ id, data }) => ({
    value: id,
    label: id,
    detail: textOf(Object.values(objectOf(data.wardrobe)).flat()),
  }));
}

/** What can draw, under readable names. With no server known, the library's entries. */
function checkpoints(context: PlanContext, only?: string): Offer[] {
  const { catalogue, models, workflows } = context;
  const choices = models?.checkpoints ?? catalogue.list('checkpoint').map(({ id }) => id);
  return choices.flatMap((value) => {
    const entry = models ? workflows?.entryOf(value) : catalogue.find('checkpoint', value);
    if ((only ?? value) !== value || !isOffered(value, context) || (entry && !context.permitsEntry(entry))) return [];
    const name = entry && entry.name !== entry.id ? entry.name : undefined;
    const label = name ?? withoutExtension(workflows?.labelOf(value) ?? value).replace(/^[^(]*\//, '');
    return { value, label, detail: value, entry };
  });
}
