import type { Selectable, SelectQueryBuilder } from 'kysely';
import type { Database } from '../../base/db/database.js';
import type { Tables } from '../../base/db/tables.js';
import type { DraftRequest } from './draft-request.js';
import type { Written } from './writer.js';

export const DRAFT_DAYS = 30;

export interface Draft extends Written {
  id: string;
  createdAt: number;
  ownerId: string;
  request: DraftRequest;
}

export class DraftStore {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  async find(id: string): Promise<Draft | undefined> {
    const row = await this.#current().where('id', '=', id).executeTakeFirst();
    return row && draftOf(row);
  }

  /** Newest first. */
  async list(before: string | undefined, limit: number): Promise<Draft[]> {
    const all = this.#current().orderBy('id', 'desc').limit(limit);
    return (await (before ? all.where('id', '<', before) : all).execute()).map(draftOf);
  }

  async put({ id, createdAt, ownerId, request, entries, tags }: Draft): Promise<void> {
    const texts = { request: JSON.stringify(request), entries: JSON.stringify(entries), tags: JSON.stringify(tags) };
    await this.#db
      .replaceInto('drafts')
      .values({ id, created_at: createdAt, owner_id: ownerId, ...texts })
      .execute();
  }

  async remove(id: string): Promise<void> {
    await this.#db.deleteFrom('drafts').where('id', '=', id).execute();
  }

  async removeExpired(): Promise<void> {
    await this.#db.deleteFrom('drafts').where('created_at', '<', oldestKept()).execute();
  }

  #current(): SelectQueryBuilder<Tables, 'drafts', Selectable<Tables['drafts']>> {
    return this.#db.selectFrom('drafts').selectAll().where('created_at', '>=', oldestKept());
  }
}

function oldestKept(): number {
  return Date.now() - DRAFT_DAYS * 86_400_000;
}

function draftOf({ id, created_at, owner_id, request, entries, tags }: Selectable<Tables['drafts']>): Draft {
  const parsed = { request: JSON.parse(request), entries: JSON.parse(entries), tags: JSON.parse(tags) };
  return { id, createdAt: created_at, ownerId: owner_id, ...parsed };
}
