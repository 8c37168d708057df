import { UserError } from '../../base/common/errors.js';
import { objectOf } from '../../base/common/loose.js';
import { KINDS } from '../../library/entries/kinds.js';
import { lookupKey } from '../../library/entries/shelf.js';
import { isNone, isRandom } from '../../planning/prompt/slots.js';
import type { Data } from '../editing/stored.js';
import { isSameName, nestedIn, withOutfitsRenamed } from './wardrobe-data.js';

export function addEmbedded(character: Data, name: string, wardrobe: Data): Data {
  assertFree(character, name);
  return { ...character, wardrobe: { ...objectOf(character.wardrobe), [name]: wardrobe } };
}

export function renameEmbedded(character: Data, name: string, newName: string): Data {
  const old = keyOf(character, name);
  assertFree(character, newName, old);
  const pairs = Object.entries(objectOf(character.wardrobe)).map(([key, value]) => [
    key === old ? newName : key,
    value,
  ]);
  const renamed = { ...character, wardrobe: Object.fromEntries(pairs) };
  return withOutfitsRenamed(renamed, (other) => (isSameName(other, old) ? newName : other));
}

export function removeEmbedded(character: Data, name: string): Data {
  const old = keyOf(character, name);
  const { [old]: _, ...wardrobe } = objectOf(character.wardrobe);
  return withOutfitsRenamed({ ...character, wardrobe }, (other) => (isSameName(other, old) ? '' : other));
}

/** Of two keys that differ only in case, a prompt uses the last. */
export function findEmbedded(character: Data, name: string): string | undefined {
  return nestedIn(character).findLast(([key]) => isSameName(key, name))?.[0];
}

function keyOf(character: Data, name: string): string {
  const key = findEmbedded(character, name);
  if (key !== undefined) return key;
  const known = nestedIn(character).map(([other]) => `"${other}"`);
  throw new UserError(
    'not_found',
    `The character has no embedded outfit "${name}". It has ${known.join(', ') || 'none'}.`,
  );
}

function assertFree(character: Data, name: string, ownKey?: string): void {
  if (isRandom(name) || isNone(name) || KINDS.outfit.sections.wardrobe?.includes(lookupKey(name))) {
    throw new UserError('invalid_request', `"${name}" means something else in a wardrobe. Choose another name.`);
  }
  if (Object.keys(objectOf(character.wardrobe)).some((key) => key !== ownKey && isSameName(key, name))) {
    throw new UserError('conflict', `The character's wardrobe already has "${name}". Choose another name.`);
  }
}
