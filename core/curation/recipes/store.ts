import { randomUUID } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { type Selectable, sql } from 'kysely';
import { writeAtomically } from '../../base/common/atomic-write.js';
import { codeOf, UserError } from '../../base/common/errors.js';
import { objectOf, withoutUndefined } from '../../base/common/loose.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import { createSerial } from '../../base/common/serial.js';
import { fold } from '../../base/common/text.js';
import type { Database } from '../../base/db/database.js';
import { toFlag } from '../../base/db/flag.js';
import type { Tables } from '../../base/db/tables.js';
import { thumbnailOf } from '../../rendering/gallery/thumbnail.js';
import { patchJson } from '../editing/patch-json.js';
import { distinctTags, factsOf, type RecipeFacts } from './document.js';
import { fingerprintOf, identityOf } from './fingerprint.js';
import { RECIPE_LIMITS } from './limits.js';
import type { Source } from './read-source.js';

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;

type Row = Selectable<Tables['recipes']>;

export interface StoredRecipe extends RecipeFacts {
  id: string;
  hasPicture: boolean;
  document: string;
}

export interface RecipeQuery extends PageQuery {
  /** Every word must occur in the title, the tags, the prompt or a model's name. */
  query?: string;
  tag?: string;
  favourite?: boolean;
}

export interface RecipeChanges {
  title?: string;
  tags?: string[];
  favourite?: boolean;
  positive?: string;
  negative?: string;
}

/** Documents are kept in the database, and pictures in `folder`. */
export class RecipeStore {
  readonly #db: Database;
  readonly #folder: string;
  /** Also keeps decoded pictures to one at a time. */
  readonly #inTurn = createSerial();

  constructor(db: Database, folder: string) {
    this.#db = db;
    this.#folder = folder;
  }

  /** Gives the recipe that was there already, unchanged, when this is a duplicate. */
  add(
    { document, picture }: Source,
    extras: { tags: string[]; source: string; baseModel: string | undefined },
  ): Promise<{ stored: StoredRecipe; isNew: boolean }> {
    return this.#inTurn(async () => {
      const facts = factsOf(document);
      const twin = await this.#row('identity', identityOf(facts.recipe));
      if (twin) return { stored: toStored(twin), isNew: false };

      const data = JSON.parse(document);
      const keepsId = typeof data.id === 'string' && UUID.test(data.id) && !(await this.#row('id', data.id));
      const id: string = keepsId ? data.id : randomUUID();
      const now = Date.now() / 1000;
      const defaults = { created_date: now, modified: now, loras: [], gen_params: {}, source_path: extras.source };
      const completed = patchJson(document, {
        ...data,
        ...Object.fromEntries(Object.entries(defaults).filter(([key]) => (data[key] ?? null) === null)),
        id,
        title: data.title || facts.title,
        base_model: data.base_model || extras.baseModel || '',
        tags: distinctTags([...facts.tags, ...extras.tags]),
        fingerprint: fingerprintOf(facts.recipe.loras),
      });
      const webp = picture && (await thumbnailOf(picture, RECIPE_LIMITS.side));
      if (webp) await writeAtomically(this.#pathOf(id), webp);
      const values = { id, has_picture: toFlag(Boolean(webp)), ...columnsOf(completed) };
      await this.#db.insertInto('recipes').values(values).execute();
      return { stored: toStored(values), isNew: true };
    });
  }

  async get(id: string): Promise<StoredRecipe> {
    const row = await this.#row('id', id.toLowerCase());
    if (!row) throw new UserError('not_found', 'There is no such recipe. `troupe recipes list` shows their ids.');
    return toStored(row);
  }

  /** The latest import first. */
  async list({ query = '', tag, favourite, cursor, limit }: RecipeQuery): Promise<Page<StoredRecipe>> {
    if (cursor && !/^\d{1,15}$/.test(cursor)) {
      throw new UserError('invalid_request', 'cursor: give the `next` of the page before.');
    }
    let rows = this.#db.selectFrom('recipes').selectAll().orderBy('position', 'desc');
    if (cursor) rows = rows.where('position', '<', Number(cursor));
    if (favourite !== undefined) rows = rows.where('favourite', '=', toFlag(favourite));
    if (tag) rows = rows.where(sql<boolean>`${tag.trim().toLowerCase()} IN (SELECT value FROM json_each(tags))`);
    for (const word of new Set(fold(query).split(' '))) rows = rows.where(sql<boolean>`instr(words, ${word}) > 0`);
    const { items, next } = pageOf(await rows.limit(limit + 1).execute(), limit, ({ position }) => String(position));
    return { items: items.map(toStored), next };
  }

  change(id: string, { title, tags, favourite, positive, negative }: RecipeChanges): Promise<StoredRecipe> {
    return this.#inTurn(async () => {
      const stored = await this.get(id);
      const data = JSON.parse(stored.document);
      const document = patchJson(stored.document, {
        ...data,
        ...withoutUndefined({ title, tags: tags && distinctTags(tags), favorite: favourite }),
        gen_params: {
          ...objectOf(data.gen_params),
          ...withoutUndefined({ prompt: positive, negative_prompt: negative }),
        },
        modified: Date.now() / 1000,
      });
      await this.#db.updateTable('recipes').set(columnsOf(document)).where('id', '=', stored.id).execute();
      return this.get(id);
    });
  }

  remove(id: string): Promise<StoredRecipe> {
    return this.#inTurn(async () => {
      const stored = await this.get(id);
      await rm(this.#pathOf(stored.id), { force: true });
      await this.#db.deleteFrom('recipes').where('id', '=', stored.id).execute();
      return stored;
    });
  }

  picture({ id }: StoredRecipe): Promise<Buffer> {
    return readFile(this.#pathOf(id)).catch((error: unknown) => {
      throw codeOf(error) === 'ENOENT' ? new UserError('not_found', 'That recipe has no picture.') : error;
    });
  }

  #row(column: 'id' | 'identity', value: string): Promise<Row | undefined> {
    return this.#db.selectFrom('recipes').selectAll().where(column, '=', value).executeTakeFirst();
  }

  #pathOf(id: string): string {
    return join(this.#folder, `${id}.webp`);
  }
}

function columnsOf(document: string): Omit<Row, 'position' | 'id' | 'has_picture'> {
  const { title, tags, favourite, baseModel, recipe } = factsOf(document);
  const models = [recipe.model, ...recipe.loras].flatMap((model) => [model?.name, model?.title]);
  return {
    document,
    identity: identityOf(recipe),
    words: fold([title, ...tags, baseModel, recipe.positive, ...models].join(' ')),
    tags: JSON.stringify(tags.map((tag) => tag.toLowerCase())),
    favourite: toFlag(favourite),
  };
}

function toStored({ id, has_picture, document }: Omit<Row, 'position'>): StoredRecipe {
  return { id, hasPicture: has_picture === 1, document, ...factsOf(document) };
}
