import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import { isObject, objectOf, textOf } from '../../base/common/loose.js';
import { type Repeating, repeat } from '../../base/common/repeat.js';
import { createSerial } from '../../base/common/serial.js';
import { wellFormed } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Editor } from '../../curation/editing/editor.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Library } from '../../library/entries/library.js';
import { takesSeveral } from '../../library/entries/links.js';
import { isOwnCharacterId } from '../../library/own/character-store.js';
import type { Selection } from '../../planning/prompt/selection.js';
import { isNone, isRandom } from '../../planning/prompt/slots.js';
import { PersonalPresets } from '../preferences/personal-presets.js';
import { cleared, isKindTab, type Picks, SLOTS, type Slot, type Ticks, withTicks } from '../preferences/picks.js';
import { Endless, type EndlessOptions } from './endless.js';
import { offerFor } from './offers.js';
import { type Panel, Panels } from './panels.js';
import { selectionOf } from './picks-selection.js';
import { type Sheet, type SheetOptions, sheetOf } from './sheet.js';

export const MAX_PRESET_NAME = 80;
const PRUNE_MS = 24 * 60 * 60_000;

export type StudioOptions = EndlessOptions & Omit<SheetOptions, 'personal'> & { library: Library; editor: Editor };

export interface Saved {
  name: string;
  as: 'shared' | 'personal' | 'replaced';
}

export interface Studio {
  panels: Panels;
  personal: PersonalPresets;
  endless: Endless;
  sheet(actor: Actor, panel: Panel): Promise<Sheet>;
  selection(actor: Actor, panel: Panel): Selection;
  /** Refuses what is not on offer to this actor in this place. */
  tick(actor: Actor, panel: Panel, tab: Slot | 'fields', ticks: Ticks): Promise<void>;
  /** Only an operator may share. */
  save(actor: Actor, panel: Panel, name: string, isShared: boolean): Promise<Saved>;
  isPrivate(actor: Actor, panel: Panel): Promise<boolean>;
  /** `destination` must let the result sender post new messages. */
  beginEndless(actor: Actor, panel: Panel, cap: number, destination: unknown): Promise<void>;
  /** Carries on the endless runs that an earlier process left. */
  start(): Promise<void>;
  close(): Promise<void>;
}

export function createStudio(options: StudioOptions): Studio {
  const { db, planner, preferences, library, editor, log } = options;
  const panels = new Panels(db);
  const personal = new PersonalPresets(db);
  const endless = new Endless(options);
  const saveInTurn = createSerial();
  let pruning: Repeating | undefined;

  const selection: Studio['selection'] = (actor, { draft, seed }) =>
    selectionOf(draft, seed, planner.contextFor(actor));
  const isPrivate: Studio['isPrivate'] = async (actor, panel) =>
    panel.isPrivate ?? (await preferences.get(actor)).private ?? false;

  return {
    panels,
    personal,
    endless,
    selection,
    isPrivate,
    sheet: (actor, panel) => sheetOf(actor, panel, { ...options, personal }),

    tick(actor, panel, tab, ticks): Promise<void> {
      const context = planner.contextFor(actor);
      return panels.change(actor, panel, ({ draft }) => {
        if (tab !== 'fields' && ticks.added.some((value) => !offerFor(tab, value, draft, context))) {
          throw new UserError('unknown_entry', phrase('swap.gone'));
        }
        const next = withTicks(draft, tab, ticks);
        // Clothes from inside one character's file do not go with another character.
        const [outfit = ''] = next.picks.outfit ?? [];
        const isLeftBehind = offerFor('outfit', outfit, draft, context) && !offerFor('outfit', outfit, next, context);
        return { draft: isLeftBehind ? cleared(next, 'outfit') : next };
      });
    },

    async save(actor, panel, typed, isShared): Promise<Saved> {
      const name = wellFormed(typed)
        .replace(/[\s\p{Cc}]+/gu, ' ')
        .trim();
      if (!name || name.length > MAX_PRESET_NAME || isRandom(name) || isNone(name)) {
        throw new UserError('invalid_request', phrase('studio.save.badName', { limit: MAX_PRESET_NAME }));
      }
      const asked = selection(actor, panel);
      if (Object.keys(asked).length === 0) throw new UserError('invalid_request', phrase('generation.nothingAsked'));
      // What could not be rendered here is not saved either.
      planner.plan(actor, { ...asked, seed: panel.seed, count: 1 });
      return saveInTurn(async () => {
        if (!isShared) return { name, as: await personal.save(actor, { name, draft: panel.draft }) };
        if (asked.character && [asked.character].flat().some(isOwnCharacterId)) {
          throw new UserError('invalid_request', phrase('studio.save.ownCharacter'));
        }
        if (library.current().find('preset', name))
          throw new UserError('conflict', phrase('studio.save.taken', { name }));
        const data = presetDataOf(panel.draft, asked, library.current());
        await editor.create(actor, 'preset', { preset_name: name, ...data });
        return { name, as: 'shared' };
      });
    },

    async beginEndless(actor, panel, cap, destination): Promise<void> {
      const order = {
        selection: await preferences.applyTo(actor, selection(actor, panel)),
        // A run that began in private stays so. Any other follows the member's preference, should that change.
        isPrivate: (await isPrivate(actor, panel)) || panel.isPrivate,
        destination,
      };
      await endless.begin(actor, order, cap);
    },

    async start(): Promise<void> {
      endless.start();
      pruning = repeat(PRUNE_MS, log, () => panels.pruneUnused());
      await panels.pruneUnused();
    },

    async close(): Promise<void> {
      await Promise.all([endless.close(), pruning?.stop()]);
    },
  };
}

/** The keys of a preset file that renders as the draft does. Presets do not nest, so the draft's own is copied in. */
function presetDataOf(draft: Picks, selection: Selection, catalogue: Catalogue): Record<string, unknown> {
  if (isRandom(selection.preset)) throw new UserError('invalid_request', phrase('studio.save.randomBase'));
  const { preset_id: _, preset_name: __, ...data } = catalogue.find('preset', selection.preset ?? '')?.data ?? {};
  for (const slot of SLOTS) {
    const values = draft.picks[slot] ?? [];
    if (slot === 'preset' || values.length === 0) continue;
    // In a preset a list means "one of these". Commas mean "all of them", so an id with a comma goes by its slug.
    const inList = (id: string): string =>
      (isKindTab(slot) && takesSeveral(slot) && id.includes(',') && catalogue.find(slot, id)?.slug) || id;
    data[slot] = values.map(inList).join(', ');
  }
  for (const key of ['prompt', 'negative', 'lora'] as const) {
    if (selection[key]) data[key] = textOf([textOf(data[key]), selection[key]]);
  }
  if (selection.aspect) Object.assign(data, { width: undefined, height: undefined });
  if (selection.seed) data.seed = selection.seed;
  if (selection.fields) {
    const isList = !isObject(data.fields) && textOf(data.fields) !== '';
    data.fields = isList ? selection.fields : { ...objectOf(data.fields), ...draft.switches };
  }
  return data;
}
