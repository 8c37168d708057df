import { type Actor, assertOperator, guildOf } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { assertModeratorOf } from '../../base/audit/moderators.js';
import { UserError } from '../../base/common/errors.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import type { ShareStatus } from '../../base/db/character-tables.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { CoverMaker } from '../../curation/covers/cover-maker.js';
import type { Editor } from '../../curation/editing/editor.js';
import type { Entry } from '../../library/entries/entry.js';
import type { CharacterStore, OwnCharacter } from '../../library/own/character-store.js';
import type { Guilds } from '../../planning/guilds/guilds.js';
import type { ImageStore } from '../../rendering/gallery/image-store.js';
import type { Planner } from '../../rendering/generation/planner.js';
import type { Characters } from './characters.js';

export interface SharingOptions {
  store: CharacterStore;
  characters: Characters;
  guilds: Guilds;
  planner: Planner;
  editor: Editor;
  coverMaker: CoverMaker;
  images: ImageStore;
  audit: AuditLog;
}

/** Who besides her owner may use a character. */
export class Sharing {
  readonly #options: SharingOptions;

  constructor(options: SharingOptions) {
    this.#options = options;
  }

  statusIn(actor: Actor, { id }: Entry): ShareStatus | 'private' {
    return this.#options.store.statusOf(id, guildOf(actor)) ?? 'private';
  }

  sharesOf({ id }: Entry): ReturnType<CharacterStore['sharesOf']> {
    return this.#options.store.sharesOf(id);
  }

  /** With the server that her owner is in, or no longer. */
  share(actor: Actor, idOrName: string, isShared: boolean): Promise<OwnCharacter> {
    const { store, characters, guilds, planner } = this.#options;
    return store.change(actor.id, async () => {
      const guildId = guildOf(actor);
      const character = characters.get(actor, idOrName);
      const status = store.statusOf(character.id, guildId);
      if (guildId === null) throw new UserError('invalid_request', phrase('character.shareInServer'));
      if (status === 'taken_down') throw new UserError('forbidden', phrase('character.wasTakenDown'));
      if (isShared) characters.assertAllowed(actor);
      const refusal = isShared && planner.refusalOf(actor, character);
      if (refusal) throw new UserError('content_refused', refusal);
      const waits = guilds.settingsOf(guildId).approve_characters && status !== 'shared' && !actor.isModerator;
      await store.setStatus(character, guildId, isShared ? (waits ? 'pending' : 'shared') : undefined);
      return character;
    });
  }

  /** Those that wait come first. Private ones are no business of a moderator's. */
  toModerate(actor: Actor, guildId: string): OwnCharacter[] {
    assertModeratorOf(actor, guildId);
    return (['pending', 'shared', 'taken_down'] as const).flatMap((status) =>
      this.#options.store.withStatus(guildId, status),
    );
  }

  /** `revision` is the one that the moderator saw. */
  async decide(
    actor: Actor,
    guildId: string,
    id: string,
    status: 'shared' | 'taken_down',
    revision?: number,
  ): Promise<OwnCharacter> {
    const { store, audit } = this.#options;
    assertModeratorOf(actor, guildId);
    const character = await store.change(this.#get(id).own.ownerId, async () => {
      const current = this.#get(id);
      if (!store.statusOf(id, guildId)) throw new UserError('not_found', phrase('character.gone'));
      if (status === 'shared' && (revision ?? current.own.revision) !== current.own.revision) {
        throw new UserError('conflict', phrase('character.changedSince'));
      }
      await store.setStatus(current, guildId, status);
      return current;
    });
    const action = status === 'shared' ? 'character.approved' : 'character.taken_down';
    await audit.record(actor, action, `${id} of ${character.own.ownerId}`, guildId);
    return character;
  }

  async listAll(actor: Actor, query: PageQuery & { ownerId?: string; guildId?: string }): Promise<Page<OwnCharacter>> {
    assertOperator(actor);
    const ids = await this.#options.store.idsAfter(query.cursor ?? '', query.limit + 1, query);
    return pageOf(
      ids.flatMap((id) => this.#options.store.get(id) ?? []),
      query.limit,
      ({ id }) => id,
    );
  }

  async portraitOf(actor: Actor, id: string): Promise<string> {
    assertOperator(actor);
    const file = this.#get(id).own.portrait?.file;
    if (!file) throw new UserError('not_found', 'That character has no portrait.');
    return file;
  }

  /** The library gets a copy, with her marks and with her portrait as its cover. Her owner keeps her. */
  async promote(actor: Actor, id: string): Promise<Entry> {
    const { editor, coverMaker, images } = this.#options;
    assertOperator(actor);
    const { data, own } = this.#get(id);
    const entry = await editor.create(actor, 'character', JSON.parse(JSON.stringify(data)));
    const bytes = own.portrait && (await images.read(own.portrait.file));
    if (bytes) await coverMaker.setFromBytes(actor, entry, bytes, { isAdult: own.portrait?.isAdult });
    return entry;
  }

  #get(id: string): OwnCharacter {
    const character = this.#options.store.get(id);
    if (!character) throw new UserError('not_found', phrase('character.gone'));
    return character;
  }
}
