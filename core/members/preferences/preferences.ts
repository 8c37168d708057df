import { sql } from 'kysely';
import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { textOf } from '../../base/common/loose.js';
import type { Database } from '../../base/db/database.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import { type PlanContext, startResolution } from '../../planning/prompt/context.js';
import { LIMITS, type Selection } from '../../planning/prompt/selection.js';
import { isRandom, readSlot } from '../../planning/prompt/slots.js';
import type { Planner } from '../../rendering/generation/planner.js';

export const MAX_DEFAULT_NEGATIVE = 1000;
const SELECTION_KEYS = ['checkpoint', 'style', 'aspect', 'negative'] as const;
export const PREFERENCE_KEYS = [...SELECTION_KEYS, 'private', 'ping', 'enhance'] as const;

export type PreferenceKey = (typeof PREFERENCE_KEYS)[number];
export type Preferred = Pick<Selection, (typeof SELECTION_KEYS)[number]> & {
  private?: boolean;
  ping?: boolean;
  enhance?: boolean;
};

/** Each member's own defaults, the same in every server. */
export interface Preferences {
  get(actor: Actor): Promise<Preferred>;
  /** Changes the defaults that are given. If one of them could not be used in this place, it changes none. */
  set(actor: Actor, changes: Preferred): Promise<void>;
  clear(actor: Actor, keys: readonly PreferenceKey[]): Promise<void>;
  /** The defaults that have left the library or ComfyUI, or that this place forbids. */
  unusable(actor: Actor): Promise<PreferenceKey[]>;
  /**
   * Fills in what the selection and its preset leave open, and adds the negative. A default that would get the
   * selection refused is skipped.
   */
  applyTo(actor: Actor, selection: Selection): Promise<Selection>;
}

export function createPreferences({ db, planner }: { db: Database; planner: Planner }): Preferences {
  async function get({ id }: Actor): Promise<Preferred> {
    const row = await db.selectFrom('preferences').select('value').where('user_id', '=', id).executeTakeFirst();
    return row ? JSON.parse(row.value) : {};
  }

  /** One statement, so that two commands at once lose nothing. A null removes its key. */
  async function patch({ id }: Actor, changes: object): Promise<void> {
    const json = JSON.stringify(changes);
    await db
      .insertInto('preferences')
      .values({ user_id: id, value: sql`json_patch('{}', ${json})` })
      .onConflict((conflict) => conflict.column('user_id').doUpdateSet({ value: sql`json_patch(value, ${json})` }))
      .execute();
  }

  function plans(actor: Actor, selection: Selection): boolean {
    try {
      const [plan] = planner.plan(actor, { seed: '0', ...selection, count: 1 }).plans;
      if (plan && selection.checkpoint) planner.assertRenderable(plan);
      return true;
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
  }

  return {
    get,

    async set(actor, changes): Promise<void> {
      const given = PREFERENCE_KEYS.filter((key) => changes[key] !== undefined && String(changes[key]).trim() !== '');
      if (given.length === 0) throw new UserError('invalid_request', phrase('prefs.nothingGiven'));
      if ((changes.negative?.length ?? 0) > MAX_DEFAULT_NEGATIVE) {
        throw new UserError('too_large', phrase('prefs.tooLong', { limit: MAX_DEFAULT_NEGATIVE }));
      }
      const { private: _private, ping: _ping, enhance: _enhance, ...selection } = changes;
      const { plans: planned } = planner.plan(actor, selection);
      if (selection.checkpoint) planned.forEach(planner.assertRenderable);
      await patch(actor, Object.fromEntries(given.map((key) => [key, changes[key]])));
    },

    clear: (actor, keys) => patch(actor, Object.fromEntries(keys.map((key) => [key, null]))),

    async unusable(actor): Promise<PreferenceKey[]> {
      const preferred = await get(actor);
      return SELECTION_KEYS.filter((key) => preferred[key] && !plans(actor, { [key]: preferred[key] }));
    },

    async applyTo(actor, selection): Promise<Selection> {
      const preferred = await get(actor);
      const context = planner.contextFor(actor);
      const wanted = SELECTION_KEYS.filter((key) => preferred[key]);
      if (wanted.length === 0) return selection;
      // A selection that fails by itself may yet pass once the models are listed afresh, and tells nothing of a default.
      const beside = plans(actor, selection) ? selection : {};
      let defaults: Selection = {};
      for (const key of wanted) {
        if (key !== 'negative' && !leavesOpen(selection, key, context)) continue;
        const value =
          key === 'negative' ? [selection.negative, preferred.negative].filter(Boolean).join(', ') : preferred[key];
        const tried = { ...defaults, [key]: value };
        if (String(value).length <= LIMITS.text && plans(actor, { ...beside, ...tried })) defaults = tried;
      }
      return { ...selection, ...defaults };
    },
  };
}

/** Whether neither the selection nor its preset has a say in `key`. A random preset might be any of them. */
function leavesOpen(selection: Selection, key: 'checkpoint' | 'style' | 'aspect', context: PlanContext): boolean {
  const { catalogue } = context;
  const presets = isRandom(selection.preset)
    ? catalogue.list('preset').filter((preset) => context.permitsEntry(preset))
    : [selection.preset ? catalogue.find('preset', selection.preset) : undefined];
  const decides = (preset: Entry | undefined): boolean =>
    key === 'aspect'
      ? (['aspect', 'width', 'height'] as const).some((side) => selection[side] || textOf(preset?.data[side]))
      : readSlot(key, { selection, preset }, startResolution(context, '0'), () => true).names.length > 0;
  return ![undefined, ...presets].some(decides);
}
