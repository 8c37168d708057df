import { randomInt } from 'node:crypto';
import type { Selectable } from 'kysely';
import { createSerial } from '../../base/common/serial.js';
import type { ShareStatus } from '../../base/db/character-tables.js';
import type { Database } from '../../base/db/database.js';
import type { Tables } from '../../base/db/tables.js';
import { createEntry, type Entry } from '../entries/entry.js';
import { followModel } from '../renames/model-text.js';
import { namesInColumn } from '../renames/names-in-column.js';
import type { StoredNames } from '../renames/renames.js';

export type OwnCharacter = Entry & Required<Pick<Entry, 'own'>>;
type Row = Selectable<Tables['own_characters']>;
type Share = Selectable<Tables['character_shares']>;

const NOBODY: readonly OwnCharacter[] = [];

/** Digits only, because the content rules read ids, and random letters could spell something. */
export function newCharacterId(): string {
  return `own_${Date.now()}${randomInt(100_000, 1_000_000)}`;
}

export function isOwnCharacterId(id: string): boolean {
  return /^own_\d{19,}$/.test(id);
}

/** Members' characters and where they are shared. Planning cannot wait for SQLite, so all of it is also in memory. */
export class CharacterStore {
  readonly #db: Database;
  readonly #inTurn = createSerial();
  readonly #byId = new Map<string, OwnCharacter>();
  readonly #byOwner = new Map<string, readonly OwnCharacter[]>();
  /** By server, then by character. */
  readonly #shares = new Map<string, Map<string, ShareStatus>>();
  readonly #sharedLists = new Map<string, readonly OwnCharacter[]>();

  private constructor(db: Database) {
    this.#db = db;
  }

  static async open(db: Database): Promise<CharacterStore> {
    const store = new CharacterStore(db);
    await store.reload();
    return store;
  }

  get(id: string): OwnCharacter | undefined {
    return this.#byId.get(id);
  }

  /** The oldest first, as are the other lists. */
  ownedBy(ownerId: string): readonly OwnCharacter[] {
    return this.#byOwner.get(ownerId) ?? NOBODY;
  }

  /** Undefined where a character is private. */
  statusOf(id: string, guildId: string | null): ShareStatus | undefined {
    return this.#shares.get(guildId ?? '')?.get(id);
  }

  sharesOf(id: string): { guildId: string; status: ShareStatus }[] {
    return [...this.#shares].flatMap(([guildId, statuses]) => {
      const status = statuses.get(id);
      return status ? { guildId, status } : [];
    });
  }

  withStatus(guildId: string, wanted: ShareStatus): OwnCharacter[] {
    const ids = [...(this.#shares.get(guildId) ?? [])].flatMap(([id, status]) => (status === wanted ? id : []));
    return ids.sort().flatMap((id) => this.#byId.get(id) ?? []);
  }

  /** The same array until one of them changes. */
  sharedIn(guildId: string | null): readonly OwnCharacter[] {
    if (guildId === null) return NOBODY;
    const shared = this.#sharedLists.get(guildId) ?? this.withStatus(guildId, 'shared');
    this.#sharedLists.set(guildId, shared);
    return shared;
  }

  /** Ids in their order, for paging through everybody's. */
  async idsAfter(cursor: string, limit: number, of: { ownerId?: string; guildId?: string }): Promise<string[]> {
    let query = this.#db.selectFrom('own_characters').select('id').where('id', '>', cursor).orderBy('id').limit(limit);
    if (of.ownerId) query = query.where('owner_id', '=', of.ownerId);
    if (of.guildId) {
      query = query.where(
        'id',
        'in',
        this.#db.selectFrom('character_shares').select('character_id').where('guild_id', '=', of.guildId),
      );
    }
    return (await query.execute()).map(({ id }) => id);
  }

  /** Runs one change to a member's characters at a time, so that it sees what the one before it did. */
  change<Result>(ownerId: string, write: () => Promise<Result>): Promise<Result> {
    return this.#inTurn(() => write().finally(() => this.#read(ownerId)));
  }

  /** After rows were changed from outside: one member's, or anybody's. */
  reload(ownerId?: string): Promise<void> {
    return this.#inTurn(() => this.#read(ownerId));
  }

  async put(transaction: Database, { id, name, data, own }: OwnCharacter): Promise<void> {
    const row = {
      owner_name: own.ownerName,
      name,
      value: JSON.stringify(data),
      portrait: own.portrait ? JSON.stringify(own.portrait) : null,
      revision: own.revision,
    };
    await transaction
      .insertInto('own_characters')
      .values({ id, owner_id: own.ownerId, ...row })
      .onConflict((conflict) => conflict.column('id').doUpdateSet(row))
      .execute();
  }

  async remove(id: string): Promise<void> {
    await this.#db.deleteFrom('own_characters').where('id', '=', id).execute();
  }

  /** Undefined makes her private there again. */
  async setStatus(
    { id, own }: OwnCharacter,
    guildId: string,
    status: ShareStatus | undefined,
    db = this.#db,
  ): Promise<void> {
    const key = { character_id: id, guild_id: guildId };
    if (status)
      await db
        .replaceInto('character_shares')
        .values({ ...key, owner_id: own.ownerId, status })
        .execute();
    else
      await db
        .deleteFrom('character_shares')
        .where((eb) => eb.and(key))
        .execute();
  }

  /** A character's LoRA follows when its file is moved. */
  get storedNames(): StoredNames {
    const names = namesInColumn<'own_characters', { lora?: { lora_name: string } }>({
      table: 'own_characters',
      key: ['id'],
      column: 'value',
      follow(data, move) {
        const moved = data.lora && followModel({ lora: data.lora.lora_name }, move).lora;
        return moved ? { ...data, lora: { ...data.lora, lora_name: moved } } : data;
      },
    });
    let hasFollowed = false;
    return {
      ...names,
      async follow(transaction, move): Promise<void> {
        if (move.from.kind !== 'lora') return;
        hasFollowed = true;
        await names.follow(transaction, move);
      },
      during: (step) =>
        this.#inTurn(async () => {
          hasFollowed = false;
          await step();
          if (hasFollowed) await this.#read(undefined);
        }),
    };
  }

  async #read(ownerId: string | undefined): Promise<void> {
    const whose = ownerId === undefined ? {} : { owner_id: ownerId };
    const rows = await this.#db
      .selectFrom('own_characters')
      .selectAll()
      .where((eb) => eb.and(whose))
      .orderBy('id')
      .execute();
    const shares = await this.#db
      .selectFrom('character_shares')
      .selectAll()
      .where((eb) => eb.and(whose))
      .execute();
    for (const owner of ownerId === undefined ? [...this.#byOwner.keys()] : [ownerId]) this.#forget(owner);
    for (const character of rows.map(characterOf)) {
      this.#byId.set(character.id, character);
      this.#byOwner.set(character.own.ownerId, [...this.ownedBy(character.own.ownerId), character]);
    }
    for (const share of shares) this.#note(share);
  }

  #note({ guild_id, character_id, status }: Share): void {
    this.#shares.set(guild_id, (this.#shares.get(guild_id) ?? new Map()).set(character_id, status));
    this.#sharedLists.delete(guild_id);
  }

  #forget(ownerId: string): void {
    for (const { id } of this.ownedBy(ownerId)) {
      this.#byId.delete(id);
      for (const [guildId, statuses] of this.#shares) if (statuses.delete(id)) this.#sharedLists.delete(guildId);
    }
    this.#byOwner.delete(ownerId);
  }
}

function characterOf({ id, owner_id, owner_name, name, value, portrait, revision }: Row): OwnCharacter {
  const own = {
    ownerId: owner_id,
    ownerName: owner_name,
    revision,
    portrait: portrait ? JSON.parse(portrait) : undefined,
  };
  return { ...createEntry('character', '', JSON.parse(value)), id, slug: id, name, own };
}
