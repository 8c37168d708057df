import { type Actor, guildOf } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { objectOf } from '../../base/common/loose.js';
import type { Database } from '../../base/db/database.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { ReadLooks } from '../../curation/authoring/looks-reader.js';
import type { CoverMaker } from '../../curation/covers/cover-maker.js';
import { statesChildsAge } from '../../library/entries/card-looks.js';
import { createEntry } from '../../library/entries/entry.js';
import { characterFields, type Looks, sortLooks } from '../../library/entries/looks.js';
import { type CharacterStore, newCharacterId, type OwnCharacter } from '../../library/own/character-store.js';
import { named } from '../../library/own/own-catalogue.js';
import type { Guilds } from '../../planning/guilds/guilds.js';
import type { Mark } from '../../planning/prompt/plan.js';
import type { Planner } from '../../rendering/generation/planner.js';
import { assertWithinLimits, type CharacterForm, formOf, readLora, readName, readWardrobe } from './character-form.js';
import type { Source } from './character-sources.js';

const BLANK: CharacterForm = { name: '', looks: '', clothes: '', outfits: '', lora: '' };

export interface CharactersOptions {
  db: Database;
  store: CharacterStore;
  guilds: Guilds;
  planner: Planner;
  coverMaker: CoverMaker;
  readLooks: ReadLooks;
}

/** What a member does with their own characters. Listing and deleting work even where the feature is switched off. */
export class Characters {
  readonly #options: CharactersOptions;

  constructor(options: CharactersOptions) {
    this.#options = options;
  }

  list(actor: Actor): readonly OwnCharacter[] {
    return this.#options.store.ownedBy(actor.id);
  }

  find(actor: Actor, idOrName: string): OwnCharacter | undefined {
    const mine = this.list(actor);
    return mine.find(({ id }) => id === idOrName) ?? named(mine, idOrName);
  }

  get(actor: Actor, idOrName: string): OwnCharacter {
    const found = this.find(actor, idOrName);
    if (!found) throw new UserError('not_found', phrase('character.unknown'));
    return found;
  }

  assertAllowed(actor: Actor): void {
    if (!this.#options.guilds.settingsOf(guildOf(actor)).own_characters) {
      throw new UserError('forbidden', phrase('character.switchedOff'));
    }
  }

  async create(actor: Actor, source: Source): Promise<OwnCharacter> {
    const { store, readLooks } = this.#options;
    const words = source.form.looks ?? '';
    if (!words.trim() && !source.portrait) throw new UserError('invalid_request', phrase('character.nothingToDraw'));
    // Before the LLM is asked, so that it sees only what has passed the rules, and what it drops still marks her.
    const asTyped = this.#made(actor, undefined, source);
    const looks = await readLooks(words, source.portrait?.bytes);
    const marks = this.#options.planner.marksFrom(actor, { entry: asTyped });
    return store.change(actor.id, () => this.#save(this.#made(actor, undefined, { ...source, marks }, looks), source));
  }

  /** Fields that are not given stay as they are. */
  edit(actor: Actor, idOrName: string, source: Source): Promise<OwnCharacter> {
    return this.#options.store.change(actor.id, async () =>
      this.#save(this.#made(actor, this.get(actor, idOrName), source), source),
    );
  }

  delete(actor: Actor, idOrName: string): Promise<OwnCharacter> {
    const { store } = this.#options;
    return store.change(actor.id, async () => {
      const character = this.get(actor, idOrName);
      await store.remove(character.id);
      return character;
    });
  }

  /** The character as she would be stored, or a refusal. */
  #made(actor: Actor, before: OwnCharacter | undefined, source: Source, sorted?: Looks): OwnCharacter {
    const { planner } = this.#options;
    this.assertAllowed(actor);
    assertWithinLimits(source.form);
    const old = before ? formOf(before) : BLANK;
    const form = { ...old, ...source.form };
    const naming = readName(form.name);
    this.#assertRoom(actor, naming.character_name, before);

    const isRedescribed = !before || form.looks !== old.looks;
    const { wardrobe, ...described }: Record<string, unknown> = isRedescribed
      ? { participants: undefined, ...characterFields(sorted ?? sortLooks(form.looks), source.story) }
      : {};
    const sortedOut = objectOf(objectOf(wardrobe).default).full_body;
    const data: Record<string, unknown> = {
      ...before?.data,
      ...naming,
      ...described,
      wardrobe: readWardrobe({ ...form, clothes: [form.clothes, sortedOut].filter(Boolean).join(', ') }),
      ...(form.lora !== old.lora && { lora: readLora(form.lora, planner.contextFor(actor)) }),
    };
    const id = before?.id ?? newCharacterId();
    const own = { ...before?.own, ownerId: actor.id, ownerName: actor.name, revision: (before?.own.revision ?? 0) + 1 };
    const entryOf = (json: object): OwnCharacter => ({
      ...createEntry('character', '', { ...json }),
      id,
      slug: id,
      own,
    });

    // No later edit takes a mark away, because the old ones are among those that the rules find here.
    const marks = new Set<Mark>([
      ...planner.marksFrom(actor, { entry: entryOf({ ...data, card_text: source.story }) }),
      ...(source.marks ?? []),
    ]);
    if (statesChildsAge(Object.values(form).join('\n'))) marks.add('minor');
    if (source.portrait?.isUploaded) marks.add('upload');
    const character = entryOf({ ...data, ...(marks.size > 0 && { content_marks: [...marks] }) });
    const isSexualised = (source.portrait ?? own.portrait)?.isAdult;
    // An adult portrait counts as adult words would, should she now be marked.
    const refusal = planner.refusalOf(
      actor,
      isSexualised && marks.size > 0 ? { ...character, adult: true } : character,
    );
    if (refusal) throw new UserError('content_refused', refusal);
    return character;
  }

  #assertRoom(actor: Actor, name: string, before: OwnCharacter | undefined): void {
    const namesake = named(this.list(actor), name);
    if (namesake && namesake.id !== before?.id)
      throw new UserError('conflict', phrase('character.nameTaken', { name }));
    const limit = this.#options.guilds.settingsOf(guildOf(actor)).max_own_characters;
    if (!before && this.list(actor).length >= limit)
      throw new UserError('conflict', phrase('character.tooMany', { limit }));
  }

  async #save(character: OwnCharacter, { portrait: picture }: Source): Promise<OwnCharacter> {
    const { db, store, guilds, coverMaker } = this.#options;
    async function record(transaction: Database): Promise<boolean> {
      await store.put(transaction, character);
      // What a moderator approved is no longer what members would get.
      for (const { guildId, status } of store.sharesOf(character.id)) {
        if (status !== 'shared' || !guilds.settingsOf(guildId).approve_characters) continue;
        await store.setStatus(character, guildId, 'pending', transaction);
      }
      return true;
    }

    if (!picture)
      return db
        .transaction()
        .execute(record)
        .then(() => character);
    const { bytes, ...portrait } = picture;
    await coverMaker.storePicture(bytes, (transaction, file) => {
      character.own.portrait = { ...portrait, file };
      return record(transaction);
    });
    return character;
  }
}
