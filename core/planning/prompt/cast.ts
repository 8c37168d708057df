import { listOf } from '../../base/common/loose.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import type { Resolution } from './context.js';
import { fillSlot, isRandom, type Request, readSlot, type Slot } from './slots.js';
import { type Clothes, readOutfitSlot, resolveClothes } from './wardrobe.js';

/** Everything from the library that goes into the picture. */
export interface Cast {
  character: Entry | undefined;
  look: Entry | undefined;
  clothes: Clothes | undefined;
  actions: Entry[];
  scenes: Entry[];
  styles: Entry[];
  detailers: Entry[];
  /** The kinds for which the preset says `use_lora: false`. */
  withoutLora: ReadonlySet<Kind>;
}

export function resolveCast(request: Request, resolution: Resolution): Cast {
  const withoutLora = new Set<Kind>();
  function noted(slot: Slot): Slot {
    if (!slot.useLora) withoutLora.add(slot.kind);
    return slot;
  }
  const slotOf = (kind: Kind): Slot => noted(readSlot(kind, request, resolution));

  const { character, look } = resolveSubject(slotOf('character'), slotOf('look'), resolution);
  return {
    character,
    look,
    clothes: resolveClothes(noted(readOutfitSlot(request, character, resolution)), character, resolution),
    actions: fillSlot(slotOf('action'), resolution),
    scenes: fillSlot(slotOf('scene'), resolution),
    styles: fillSlot(slotOf('style'), resolution),
    detailers: fillSlot(slotOf('detailer'), resolution),
    withoutLora,
  };
}

/** In prompt order. */
export function entriesOf({ character, look, clothes, actions, scenes, styles, detailers }: Cast): Entry[] {
  return [character, look, clothes?.outfit, ...actions, ...scenes, ...styles, ...detailers].filter(
    (entry) => entry !== undefined,
  );
}

/** Whichever of the two is left open is drawn to suit the other. */
function resolveSubject(characterSlot: Slot, lookSlot: Slot, resolution: Resolution): Pick<Cast, 'character' | 'look'> {
  const [characterName] = characterSlot.names;
  const drawsLook = isRandom(lookSlot.names[0]);
  if (drawsLook && characterName !== undefined) {
    const [character] = fillSlot(characterSlot, resolution);
    const [look] = fillSlot(lookSlot, resolution, character && looksFor(character, resolution));
    return { character, look };
  }

  const [look] = fillSlot(lookSlot, resolution);
  const isOpen = characterName === undefined || isRandom(characterName);
  const linked = look && isOpen ? drawLinkedCharacter(look, resolution) : undefined;
  return { look, character: linked ?? fillSlot(characterSlot, resolution)[0] };
}

function drawLinkedCharacter(look: Entry, { context, warnings, random }: Resolution): Entry | undefined {
  const linked = linksOf(look).flatMap((id) => {
    const character = context.catalogue.find('character', id);
    if (!character) warnings.add(phrase('plan.linkedCharacterGone', { look: look.name, name: id }));
    return character ?? [];
  });
  const drawn = random('linked character').pick([...new Set(linked)], (entry) => context.permitsEntry(entry));
  if (!drawn && linked.length > 0) warnings.add(phrase('plan.linkedCharactersForbidden', { look: look.name }));
  return drawn;
}

/** The character's own looks, else those that belong to nobody. */
function looksFor(character: Entry, { context: { catalogue } }: Resolution): Entry[] {
  const looks = catalogue.list('look');
  const own = looks.filter((look) => linksOf(look).some((id) => catalogue.find('character', id) === character));
  return own.length > 0 ? own : looks.filter((look) => linksOf(look).length === 0);
}

function linksOf(look: Entry): string[] {
  return [...listOf(look.data.character_ids), ...listOf(look.data.character_id)];
}
