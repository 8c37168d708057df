import type { Catalogue } from '../entries/catalogue.js';
import type { Entry } from '../entries/entry.js';
import { lookupKey } from '../entries/shelf.js';

/** The members' characters that one actor may use in one place. */
export interface Reachable {
  mine: readonly Entry[];
  shared: readonly Entry[];
  byId(id: string): Entry | undefined;
}

const namesOfLists = new WeakMap<readonly Entry[], Map<string, Entry>>();

/** Two members may use one name, so a shared character is also known by this. */
export function nameWithOwner({ name, own }: Entry): string {
  return own ? `${name} (${own.ownerName.replaceAll(',', '')})` : name;
}

/** An id always means its entry. A name means the actor's own character, else the library's, else a shared one. */
export function withOwnCharacters(catalogue: Catalogue, { mine, shared, byId }: Reachable): Catalogue {
  return {
    ...catalogue,
    find(kind, name): Entry | undefined {
      const ofLibrary = catalogue.find(kind, name);
      if (kind !== 'character' || ofLibrary?.id === name) return ofLibrary;
      return byId(name.trim()) ?? named(mine, name) ?? ofLibrary ?? named(shared, name);
    },
  };
}

/** Of two with one name, the older. */
export function named<Character extends Entry>(list: readonly Character[], name: string): Character | undefined {
  const names =
    namesOfLists.get(list) ??
    new Map(list.toReversed().flatMap((each) => [each.name, nameWithOwner(each)].map((key) => [lookupKey(key), each])));
  namesOfLists.set(list, names);
  return names.get(lookupKey(name)) as Character | undefined;
}
