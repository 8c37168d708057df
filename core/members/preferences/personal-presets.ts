import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import type { Database } from '../../base/db/database.js';
import { phrase } from '../../base/i18n/phrases.js';
import { lookupKey } from '../../library/entries/shelf.js';
import type { Picks } from './picks.js';

const PRESETS_PER_MEMBER = 40;

export interface PersonalPreset {
  name: string;
  draft: Picks;
}

/** Mixes that a member keeps for themselves. They are no part of the library. */
export class PersonalPresets {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  async list({ id }: Actor): Promise<PersonalPreset[]> {
    const rows = await this.#db
      .selectFrom('studio_presets')
      .select(['name', 'draft'])
      .where('owner_id', '=', id)
      .orderBy('name_key')
      .execute();
    return rows.map(({ name, draft }) => ({ name, draft: JSON.parse(draft) }));
  }

  /** By its name, or as autocomplete offers it. */
  async find(actor: Actor, name: string): Promise<PersonalPreset | undefined> {
    const presets = await this.list(actor);
    return named(presets, name) ?? presets.find((preset) => offeredName(preset) === name);
  }

  async get(actor: Actor, name: string): Promise<PersonalPreset> {
    const preset = named(await this.list(actor), name);
    if (!preset) throw new UserError('not_found', phrase('studio.mine.gone'));
    return preset;
  }

  async save(actor: Actor, { name, draft }: PersonalPreset): Promise<'personal' | 'replaced'> {
    const presets = await this.list(actor);
    const replaces = named(presets, name) !== undefined;
    if (!replaces && presets.length >= PRESETS_PER_MEMBER) {
      throw new UserError('conflict', phrase('studio.save.full', { limit: PRESETS_PER_MEMBER }));
    }
    await this.#db
      .replaceInto('studio_presets')
      .values({ owner_id: actor.id, name_key: lookupKey(name), name, draft: JSON.stringify(draft) })
      .execute();
    return replaces ? 'replaced' : 'personal';
  }

  async delete({ id }: Actor, name: string): Promise<void> {
    await this.#db
      .deleteFrom('studio_presets')
      .where('owner_id', '=', id)
      .where('name_key', '=', lookupKey(name))
      .execute();
  }
}

/** Marked, so that it cannot be taken for a preset of the library with the same name. */
export function offeredName({ name }: PersonalPreset): string {
  return `★ ${name}`;
}

function named(presets: readonly PersonalPreset[], name: string): PersonalPreset | undefined {
  return presets.find((preset) => lookupKey(preset.name) === lookupKey(name));
}
