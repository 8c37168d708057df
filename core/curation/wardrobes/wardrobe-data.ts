import { isObject, listOf, objectOf, textOf } from '../../base/common/loose.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import { lookupKey } from '../../library/entries/shelf.js';
import { type PlanContext, startResolution } from '../../planning/prompt/context.js';
import { type Clothes, resolveClothes } from '../../planning/prompt/wardrobe.js';
import type { Data } from '../editing/stored.js';

/** The outfits nested in a character's `wardrobe`, by their keys as written. */
export function nestedIn(character: Data): [key: string, wardrobe: Data][] {
  return Object.entries(objectOf(character.wardrobe)).filter((pair): pair is [string, Data] => isObject(pair[1]));
}

/** The garments that stand directly in a character's `wardrobe`. Undefined when there are none. */
export function flatIn(character: Data): Data | undefined {
  const garments = Object.entries(objectOf(character.wardrobe)).filter(([, value]) => !isObject(value));
  return garments.some(([, value]) => textOf(value)) ? Object.fromEntries(garments) : undefined;
}

export function isSameName(a: string, b: string): boolean {
  return lookupKey(a) === lookupKey(b);
}

export function usualOutfitOf(character: Data): string {
  return textOf(objectOf(character.defaults).outfit);
}

export function withUsualOutfit(character: Data, outfit: string): Data {
  return { ...character, defaults: { ...objectOf(character.defaults), outfit } };
}

export function withAssigned(character: Data, ids: readonly string[]): Data {
  return { ...character, assigned_outfit_ids: [...new Set([...listOf(character.assigned_outfit_ids), ...ids])] };
}

/** Passes each outfit that a character names through `rename`, which drops one by giving an empty text. */
export function withOutfitsRenamed(character: Data, rename: (name: string) => string): Data {
  let data = character;
  const active = textOf(data.active_outfit);
  if (active && rename(active) !== active) data = { ...data, active_outfit: rename(active) };
  const usual = usualOutfitOf(data);
  if (usual && rename(usual) !== usual) data = withUsualOutfit(data, rename(usual));
  const assigned = listOf(data.assigned_outfit_ids);
  if (assigned.every((name) => rename(name) === name)) return data;
  return { ...data, assigned_outfit_ids: [...new Set(listOf(assigned.map(rename)))] };
}

export function linkedTo(look: Data): string[] {
  return [...new Set([...listOf(look.character_ids), ...listOf(look.character_id)])];
}

/** The list takes the place of the older single key, so that the file keeps its order. */
export function withLinks(look: Data, ids: readonly string[]): Data {
  const renamed = Object.entries(look).map(([key, value]) => [key === 'character_id' ? 'character_ids' : key, value]);
  return { ...Object.fromEntries(renamed), character_ids: [...new Set(ids)] };
}

export function createContext(catalogue: Catalogue): PlanContext {
  return { catalogue, permitsEntry: () => true, permitsText: () => true, permitsCheckpoint: () => true };
}

/** What a prompt would dress the character in, when asked for `name` or for nothing. */
export function clothesOn(character: Entry, catalogue: Catalogue, name?: string): Clothes | undefined {
  const slot = { kind: 'outfit' as const, names: listOf(name), typed: false, useLora: true };
  return resolveClothes(slot, character, startResolution(createContext(catalogue), '0'));
}
