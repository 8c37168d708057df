import { UserError } from '../../base/common/errors.js';
import { listOf } from '../../base/common/loose.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import type { PlanContext, Resolution } from './context.js';
import { fillSlot, isRandom, type Request, readSlot, type Slot } from './slots.js';
import { type Clothes, readOutfitSlot, resolveClothes } from './wardrobe.js';

/** As a look, it asks for the characters to be drawn from their portraits. */
const PORTRAIT = 'portrait';

/** One character, or whoever wears the outfit when there is none. */
export interface Person {
  character: Entry | undefined;
  look: Entry | undefined;
  clothes: Clothes | undefined;
}

/** Everything from the library that goes into the picture. */
export interface Cast {
  /** From left to right. */
  people: [Person, ...Person[]];
  actions: Entry[];
  scenes: Entry[];
  styles: Entry[];
  detailers: Entry[];
  /** The kinds for which the preset says `use_lora: false`. */
  withoutLora: ReadonlySet<Kind>;
  /** What `look` says of portraits. Any other look, `none` included, asks for words. */
  portraits: 'asked' | 'usual' | 'never';
}

export function resolveCast(request: Request, resolution: Resolution): Cast {
  const withoutLora = new Set<Kind>();
  function noted(slot: Slot): Slot {
    if (!slot.useLora) withoutLora.add(slot.kind);
    return slot;
  }
  const slotOf = (kind: Kind): Slot => noted(readSlot(kind, request, resolution));

  const looks = slotOf('look');
  const asksForPortraits = isPortraitLook(looks.names[0], resolution.context);
  const { characters, look } = resolveCharacters(
    slotOf('character'),
    asksForPortraits ? { ...looks, names: [] } : looks,
    resolution,
  );
  const [first, ...others] = characters;
  const outfits = noted(readOutfitSlot(request, first, resolution));
  if (outfits.typed && outfits.names.length > Math.max(characters.length, 1)) {
    throw new UserError('invalid_request', phrase('plan.moreOutfitsThanPeople'));
  }
  const wearer = characters.find((character) => look && isLinked(look, character, resolution)) ?? first;
  function personOf(character: Entry | undefined, at: number): Person {
    // Each draws from a random stream of their own.
    const own =
      at === 0 ? resolution : { ...resolution, random: (purpose: string) => resolution.random(`${purpose}:${at}`) };
    const clothes = resolveClothes({ ...outfits, names: outfits.names.slice(at, at + 1) }, character, own);
    return { character, look: character === wearer ? look : undefined, clothes };
  }
  const unasked = looks.names.length > 0 ? 'never' : 'usual';
  return {
    people: [personOf(first, 0), ...others.map((character, at) => personOf(character, at + 1))],
    actions: fillSlot(slotOf('action'), resolution),
    scenes: fillSlot(slotOf('scene'), resolution),
    styles: fillSlot(slotOf('style'), resolution),
    detailers: fillSlot(slotOf('detailer'), resolution),
    withoutLora,
    portraits: asksForPortraits ? 'asked' : unasked,
  };
}

/** A look of the library with that name wins. */
export function isPortraitLook(name: string | undefined, { catalogue }: Pick<PlanContext, 'catalogue'>): boolean {
  return name?.trim().toLowerCase() === PORTRAIT && !catalogue.find('look', PORTRAIT);
}

/** In prompt order, each once. */
export function entriesOf({ people, actions, scenes, styles, detailers }: Cast): Entry[] {
  return [...new Set([...people.flatMap(entriesOfPerson), ...actions, ...scenes, ...styles, ...detailers])];
}

export function entriesOfPerson({ character, look, clothes }: Person): Entry[] {
  return [character, look, clothes?.outfit].filter((entry) => entry !== undefined);
}

/** Whichever of the two is left open is drawn to suit the other. */
function resolveCharacters(
  characterSlot: Slot,
  lookSlot: Slot,
  resolution: Resolution,
): { characters: Entry[]; look: Entry | undefined } {
  const [characterName, second] = characterSlot.names;
  if (isRandom(lookSlot.names[0]) && characterName !== undefined) {
    const characters = fillSlot(characterSlot, resolution);
    const [look] = fillSlot(lookSlot, resolution, characters[0] && looksFor(characters[0], resolution));
    return { characters, look };
  }

  const [look] = fillSlot(lookSlot, resolution);
  const isOpen = characterName === undefined || (isRandom(characterName) && second === undefined);
  const linked = look && isOpen ? drawLinkedCharacter(look, resolution) : undefined;
  return { look, characters: linked ? [linked] : fillSlot(characterSlot, resolution) };
}

function isLinked(look: Entry, character: Entry, { context }: Resolution): boolean {
  return linksOf(look).some((id) => context.catalogue.find('character', id) === character);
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
function looksFor(character: Entry, resolution: Resolution): Entry[] {
  const looks = resolution.context.catalogue.list('look');
  const own = looks.filter((look) => isLinked(look, character, resolution));
  return own.length > 0 ? own : looks.filter((look) => linksOf(look).length === 0);
}

function linksOf(look: Entry): string[] {
  return [...listOf(look.data.character_ids), ...listOf(look.data.character_id)];
}
