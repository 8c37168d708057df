import type { Entry } from '../library/entry.js';
import type { Kind } from '../library/kinds.js';
import { listOf, sectionOf } from '../library/values.js';
import type { PlanContext } from '../prompt/context.js';

/** Moves a character's own outfits, or own looks, to the front of `entries`. Other characters' looks go last. */
export function ownFirst(
  { catalogue }: Pick<PlanContext, 'catalogue'>,
  kind: Kind,
  character: Entry | undefined,
  entries: readonly Entry[],
): readonly Entry[] {
  if (!character || (kind !== 'outfit' && kind !== 'look')) return entries;
  const rankOf = (entry: Entry): number => {
    if (kind === 'outfit') return worn.has(entry) ? 0 : 1;
    const linked = linkedCharacters(entry);
    if (linked.length === 0) return 1;
    return linked.some((id) => catalogue.find('character', id)?.id === character.id) ? 0 : 2;
  };
  const { assigned_outfit_ids, active_outfit, defaults } = character.data;
  const names = [active_outfit, sectionOf(defaults).outfit, assigned_outfit_ids].flatMap(listOf);
  const worn = new Set(names.map((name) => catalogue.find('outfit', name)));
  const ranks = entries.map(rankOf);
  return [0, 1, 2].flatMap((rank) => entries.filter((_, index) => ranks[index] === rank));
}

function linkedCharacters({ data }: Entry): string[] {
  return [data.character_ids, data.character_id].flatMap(listOf);
}
