import { isObject, listOf, objectOf, textOf } from '../../base/common/loose.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import type { PlanContext } from '../../planning/prompt/context.js';

type Lookup = Pick<PlanContext, 'catalogue'>;

/** Moves a character's own outfits, or own looks, to the front of `entries`. Other characters' looks go last. */
export function ownFirst(
  context: Lookup,
  kind: Kind,
  character: Entry | undefined,
  entries: readonly Entry[],
): readonly Entry[] {
  if (!character || (kind !== 'outfit' && kind !== 'look')) return entries;
  const own = new Set(ownEntries(context, kind, character));
  const ranks = entries.map((entry) => {
    if (own.has(entry)) return 0;
    return kind === 'look' && linkedCharacters(entry).length > 0 ? 2 : 1;
  });
  return [0, 1, 2].flatMap((rank) => entries.filter((_, index) => ranks[index] === rank));
}

/** The library's outfits that a character wears, or the looks that are linked to it. */
export function ownEntries({ catalogue }: Lookup, kind: Kind, character: Entry): Entry[] {
  if (kind === 'look') {
    const isTheirs = (id: string): boolean => catalogue.find('character', id)?.id === character.id;
    return catalogue.list(kind).filter((look) => linkedCharacters(look).some(isTheirs));
  }
  if (kind !== 'outfit') return [];
  const { assigned_outfit_ids, active_outfit, defaults } = character.data;
  const names = [active_outfit, objectOf(defaults).outfit, assigned_outfit_ids].flatMap(listOf);
  return names.flatMap((name) => catalogue.find(kind, name) ?? []);
}

/** The permitted sets of clothes inside a character's own file, each as an outfit whose id is its key there. */
export function nestedOutfits(character: Entry | undefined, context: PlanContext): Entry[] {
  if (!character || !context.permitsEntry(character)) return [];
  return Object.entries(objectOf(character.data.wardrobe)).flatMap(([key, wardrobe]): Entry | [] => {
    const worn = isObject(wardrobe) ? textOf(Object.values(wardrobe).flat()) : '';
    if (!worn || !key.trim() || !context.permitsText(`${key}, ${worn}`)) return [];
    return { ...character, kind: 'outfit', id: key, slug: key, name: key, data: { wardrobe } };
  });
}

function linkedCharacters({ data }: Entry): string[] {
  return [data.character_ids, data.character_id].flatMap(listOf);
}
