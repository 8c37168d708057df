import { isObject, listOf, objectOf, textOf } from '../../base/common/loose.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import { lookupKey } from '../../library/entries/shelf.js';
import type { PlanContext, Resolution } from './context.js';
import { fillSlot, isNone, isRandom, type Request, readSlot, reportUnknown, type Slot } from './slots.js';

const DEFAULT = 'default';

/** What is worn. `outfit` is undefined when the clothes are embedded in the character. */
export interface Clothes {
  wardrobe: Record<string, unknown>;
  outfit?: Entry;
  /** Asked for, rather than what the character wears anyway. */
  chosen?: boolean;
}

export function readOutfitSlot(request: Request, character: Entry | undefined, resolution: Resolution): Slot {
  const { context } = resolution;
  return readSlot('outfit', request, resolution, (name) => isPermitted(findClothes(name, character, context), context));
}

/** The chosen outfit, else whatever the character wears unasked, else nothing. */
export function resolveClothes(slot: Slot, character: Entry | undefined, resolution: Resolution): Clothes | undefined {
  const chosen = chosenClothes(slot, character, resolution);
  return chosen ? { ...chosen, chosen: true } : character && usualClothes(character, resolution);
}

function chosenClothes(slot: Slot, character: Entry | undefined, resolution: Resolution): Clothes | undefined {
  const [name] = slot.names;
  if (name === undefined) return undefined;
  if (isRandom(name)) return clothesOf(fillSlot(slot, resolution)[0]);
  const clothes = findClothes(name, character, resolution.context);
  const meansUsual = isNone(name) || (character !== undefined && lookupKey(name) === DEFAULT);
  if (!clothes && !meansUsual) reportUnknown(name, slot, resolution, [...nestedIn(character).keys()]);
  return clothes;
}

function usualClothes(character: Entry, { context, warnings }: Resolution): Clothes | undefined {
  function follow(name: string): Clothes | undefined {
    if (!name) return undefined;
    const clothes = findClothes(name, character, context);
    if (isPermitted(clothes, context)) return clothes;
    if (clothes) warnings.add(phrase('plan.outfitForbidden', { character: character.name }));
    else if (lookupKey(name) !== DEFAULT) {
      warnings.add(phrase('plan.outfitGone', { character: character.name, name }));
    }
    return undefined;
  }

  const active = textOf(character.data.active_outfit);
  return (
    // Files say "default" when no outfit was ever switched to, so it must not outrank `defaults.outfit`.
    (lookupKey(active) === DEFAULT ? nestedClothes(DEFAULT, character) : follow(active)) ??
    follow(textOf(objectOf(character.data.defaults).outfit)) ??
    embeddedClothes(character) ??
    follow(DEFAULT)
  );
}

/** Names are not unique, so the character's own outfits are searched before the library's. */
function findClothes(name: string, character: Entry | undefined, { catalogue }: PlanContext): Clothes | undefined {
  const key = lookupKey(name);
  const found = catalogue.find('outfit', name);
  const foundById = found && [found.id, found.slug].map(lookupKey).includes(key);
  const assigned = listOf(character?.data.assigned_outfit_ids).flatMap((id) => catalogue.find('outfit', id) ?? []);
  // A short name is a nested outfit's key after it has moved to a file, and ranks as that key did.
  const own = assigned.findLast(({ data }) => key !== '' && lookupKey(textOf(data.short_name)) === key);
  const named = assigned.find((outfit) => lookupKey(outfit.name) === key);
  return nestedClothes(name, character) ?? clothesOf(own ?? (foundById ? found : (named ?? found)));
}

function embeddedClothes(character: Entry): Clothes | undefined {
  const wardrobe = objectOf(character.data.wardrobe);
  if (Object.values(wardrobe).some(textOf)) return { wardrobe };
  const [first] = nestedIn(character).values();
  const nested = nestedClothes(DEFAULT, character)?.wardrobe ?? first ?? {};
  return Object.values(nested).some(textOf) ? { wardrobe: nested } : undefined;
}

function nestedClothes(name: string, character: Entry | undefined): Clothes | undefined {
  const wardrobe = nestedIn(character).get(lookupKey(name));
  return wardrobe && { wardrobe };
}

function nestedIn(character: Entry | undefined): Map<string, Record<string, unknown>> {
  const keys = Object.entries(objectOf(character?.data.wardrobe));
  return new Map(keys.flatMap(([key, value]) => (isObject(value) ? [[lookupKey(key), value]] : [])));
}

function clothesOf(outfit: Entry | undefined): Clothes | undefined {
  return outfit && { outfit, wardrobe: objectOf(outfit.data.wardrobe) };
}

function isPermitted(clothes: Clothes | undefined, context: PlanContext): boolean {
  return clothes !== undefined && (!clothes.outfit || context.permitsEntry(clothes.outfit));
}
