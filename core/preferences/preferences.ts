import type { Actor } from '../access/actor.js';
import type { Database } from '../db/database.js';
import type { Selection } from '../prompt/selection.js';

export type Preferred = Pick<Selection, 'checkpoint' | 'style' | 'aspect' | 'negative'> & { private?: boolean };

/** Each member's own defaults. */
export interface Preferences {
  get(actor: Actor): Promise<Preferred>;
  /** Fills in what the selection and its preset leave open. */
  applyTo(actor: Actor, selection: Selection): Promise<Selection>;
}

export function createPreferences({ db }: { db: Database }): Preferences {
  async function get({ id }: Actor): Promise<Preferred> {
    const row = await db.selectFrom('preferences').select('value').where('user_id', '=', id).executeTakeFirst();
    return row ? JSON.parse(row.value) : {};
  }

  return {
    get,
    async applyTo(actor, selection): Promise<Selection> {
      const { private: _, ...defaults } = await get(actor);
      return { ...defaults, ...selection };
    },
  };
}
