import { type Actor, assertOperator } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { listOf, textOf } from '../../base/common/loose.js';
import { createSerial } from '../../base/common/serial.js';
import type { Entry } from '../../library/entries/entry.js';
import { KINDS, type Kind } from '../../library/entries/kinds.js';
import type { Library } from '../../library/entries/library.js';
import { isNone, isRandom } from '../../planning/prompt/slots.js';
import { unknownEntry, withKey } from '../editing/changeset.js';
import type { Change, Editor, Write } from '../editing/editor.js';
import { idFromName } from '../editing/names.js';
import type { Data } from '../editing/stored.js';
import { addEmbedded, findEmbedded, removeEmbedded, renameEmbedded } from './embedded.js';
import { type MigrationReport, migrate } from './migrate.js';
import {
  clothesOn,
  flatIn,
  linkedTo,
  nestedIn,
  usualOutfitOf,
  withAssigned,
  withLinks,
  withOutfitsRenamed,
  withUsualOutfit,
} from './wardrobe-data.js';

export interface Wardrobe {
  character: Entry;
  /** The outfit entry worn when none is chosen, or else the key of the embedded one. */
  worn: { outfit: Entry | null; embedded: string | null };
  assigned: Entry[];
  embedded: string[];
  hasFlat: boolean;
}

export interface WardrobesOptions {
  library: Library;
  editor: Editor;
}

/** Who wears what, and which looks belong to whom. Entries are named by id, slug or name. For the operator. */
export class Wardrobes {
  readonly #library: Library;
  readonly #editor: Editor;
  readonly #oneMigration = createSerial();

  constructor({ library, editor }: WardrobesOptions) {
    this.#library = library;
    this.#editor = editor;
  }

  of(actor: Actor, slug: string): Wardrobe {
    const character = this.#find(actor, 'character', slug);
    const catalogue = this.#library.current();
    const clothes = clothesOn(character, catalogue);
    const nested = nestedIn(character.data);
    const assigned = listOf(character.data.assigned_outfit_ids).flatMap((id) => this.#named(character, id) ?? []);
    return {
      character,
      worn: {
        outfit: clothes?.outfit ?? null,
        embedded: nested.find(([, wardrobe]) => wardrobe === clothes?.wardrobe)?.[0] ?? null,
      },
      assigned: [...new Set(assigned)],
      embedded: nested.map(([key]) => key),
      hasFlat: flatIn(character.data) !== undefined,
    };
  }

  /** Every character that names the outfit or falls back on it. */
  wearers(actor: Actor, slug: string): { character: Entry; isWorn: boolean }[] {
    const outfit = this.#find(actor, 'outfit', slug);
    const catalogue = this.#library.current();
    return catalogue.list('character').flatMap((character) => {
      const { data } = character;
      const isWorn = clothesOn(character, catalogue)?.outfit === outfit;
      const names = [...listOf(data.assigned_outfit_ids), usualOutfitOf(data)];
      return isWorn || names.some((name) => this.#named(character, name) === outfit) ? { character, isWorn } : [];
    });
  }

  assign(actor: Actor, slug: string, outfit: string): Promise<Wardrobe> {
    return this.#change(actor, slug, (data) => withAssigned(data, [this.#find(actor, 'outfit', outfit).id]));
  }

  /** Also takes it off. `outfit` may be a name that dangles. */
  async unassign(actor: Actor, slug: string, outfit: string): Promise<Wardrobe> {
    const character = this.#find(actor, 'character', slug);
    const target = this.#library.current().find('outfit', outfit);
    const isTarget = (name: string): boolean => (target ? this.#named(character, name) === target : name === outfit);
    return this.#change(actor, slug, (data) => withOutfitsRenamed(data, (name) => (isTarget(name) ? '' : name)));
  }

  /** An outfit from the library is assigned too. Null goes back to the character's usual one. */
  async switchTo(actor: Actor, slug: string, outfit: string | null): Promise<Wardrobe> {
    const character = this.#find(actor, 'character', slug);
    return this.#change(actor, slug, (data) => {
      const key = outfit === null ? '' : findEmbedded(data, outfit);
      if (key !== undefined || outfit === null) return { ...data, active_outfit: key };
      const chosen = this.#named(character, outfit);
      if (!chosen) throw unknownEntry('outfit', outfit);
      // As an active outfit, the id `default` means that there is none.
      const active = [chosen.id, chosen.name].find((name) => {
        const dressed = { ...character, data: { ...withAssigned(data, [chosen.id]), active_outfit: name } };
        return clothesOn(dressed, this.#library.current())?.outfit === chosen;
      });
      if (active) return { ...withAssigned(data, [chosen.id]), active_outfit: active };
      throw new UserError('conflict', `For this character "${chosen.id}" means other clothes. Rename that outfit.`);
    });
  }

  addEmbedded(actor: Actor, slug: string, name: string, wardrobe: Data): Promise<Wardrobe> {
    return this.#change(actor, slug, (data) => addEmbedded(data, name, wardrobe));
  }

  renameEmbedded(actor: Actor, slug: string, name: string, newName: string): Promise<Wardrobe> {
    return this.#change(actor, slug, (data) => renameEmbedded(data, name, newName));
  }

  removeEmbedded(actor: Actor, slug: string, name: string): Promise<Wardrobe> {
    return this.#change(actor, slug, (data) => removeEmbedded(data, name));
  }

  /** Replaces the look's links. One that it has already may stay though its character has gone, as into the trash. */
  async link(actor: Actor, look: string, characters: readonly string[]): Promise<Entry[]> {
    const find = (slug: string): Entry | undefined => this.#library.current().find('character', slug);
    await this.#editor.change(actor, 'look', look, (data) => {
      const dangling = linkedTo(data).filter((name) => !find(name));
      const ids = characters.map((slug) => (dangling.includes(slug) ? slug : this.#find(actor, 'character', slug).id));
      return withLinks(data, ids);
    });
    return [...new Set(characters.flatMap((slug) => find(slug) ?? []))];
  }

  /** The character takes the look's name, LoRA, tags and flags, unless `given` has its own. */
  async characterFromLook(actor: Actor, slug: string, given: Data): Promise<Entry> {
    const look = this.#find(actor, 'look', slug);
    const { lora, tags } = look.data;
    const character = this.#identified('character', {
      character_name: look.name,
      ...(lora !== undefined && { lora }),
      ...(tags !== undefined && { tags }),
      ...(look.adult && { nsfw: true }),
      ...(look.minor && { minor: true }),
      ...given,
    });
    const id = textOf(character.character_id);
    await this.#editor.batch(actor, [
      { op: 'create', kind: 'character', data: character },
      { op: 'change', kind: 'look', slug: look.id, change: (data) => withLinks(data, [...linkedTo(data), id]) },
    ]);
    return this.#find(actor, 'character', id);
  }

  /** `outfit` names an existing outfit, or is the JSON of a new one. Both files are written, or neither. */
  async createCharacter(actor: Actor, given: Data, outfit?: string | Data | null): Promise<Wardrobe> {
    assertOperator(actor);
    let data = this.#identified('character', given);
    const id = textOf(data.character_id);
    const writes: Write[] = [];
    let outfitId = typeof outfit === 'string' ? this.#find(actor, 'outfit', outfit).id : undefined;
    if (outfit && typeof outfit === 'object') {
      const outfit_name = `${textOf(data.character_name) || id} outfit`;
      const created = this.#identified('outfit', { outfit_name, ...outfit });
      outfitId = textOf(created.outfit_id);
      writes.push({ op: 'create', kind: 'outfit', data: created });
    }
    if (outfitId) data = withAssigned(withUsualOutfit(data, outfitId), [outfitId]);
    await this.#editor.batch(actor, [...writes, { op: 'create', kind: 'character', data }]);
    return this.of(actor, id);
  }

  /** Moves embedded wardrobes into outfit files, and `character_id` into `character_ids`. */
  migrate(actor: Actor, dryRun: boolean): Promise<MigrationReport> {
    return this.#oneMigration(() => migrate(actor, { library: this.#library, editor: this.#editor }, dryRun));
  }

  async #change(actor: Actor, slug: string, change: Change): Promise<Wardrobe> {
    return this.of(actor, (await this.#editor.change(actor, 'character', slug, change)).id);
  }

  #find(actor: Actor, kind: Kind, slug: string): Entry {
    assertOperator(actor);
    const entry = this.#library.current().find(kind, slug);
    if (entry) return entry;
    throw unknownEntry(kind, slug);
  }

  /** The outfit entry that a name means for this character. */
  #named(character: Entry, name: string): Entry | undefined {
    if (isRandom(name) || isNone(name)) return undefined;
    const clothes = clothesOn(character, this.#library.current(), name);
    return clothes?.chosen ? clothes.outfit : undefined;
  }

  /** Other files must name the entry, so its id is settled before anything is written. */
  #identified(kind: Kind, data: Data): Data {
    const { idKey, nameKey } = KINDS[kind];
    if (textOf(data[idKey])) return data;
    const name = textOf(data[nameKey]);
    if (!name) throw new UserError('invalid_request', `Give the ${kind} a "${idKey}" or a "${nameKey}".`);
    const isTaken = (id: string): boolean => this.#library.current().find(kind, id) !== undefined;
    if (isTaken(name)) {
      throw new UserError('conflict', `The ${kind} "${name}" exists already. Give another name, or a "${idKey}".`);
    }
    return withKey(data, idKey, idFromName(kind, name, isTaken));
  }
}
