import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import { KIND_NAMES, KINDS, type Kind } from '../../library/entries/kinds.js';
import { isNone } from '../../planning/prompt/slots.js';

export const SLOTS = [...KIND_NAMES, 'aspect'] as const;
export const TABS = [...SLOTS, 'fields', 'mine'] as const;
export const WORD_KEYS = ['prompt', 'negative', 'lora', 'seed'] as const;

export type Slot = (typeof SLOTS)[number];
/** One list of the panel. `mine` holds the member's own presets. */
export type Tab = (typeof TABS)[number];
export type Words = Partial<Record<(typeof WORD_KEYS)[number], string>>;

/** A mix in the making. It is judged when it is used, so a slip in it never costs the rest. */
export interface Picks {
  picks: Partial<Record<Slot, string[]>>;
  words: Words;
  /** Fields, as `section::key`, that the member turned on or off. */
  switches: Record<string, boolean>;
}

/** What one use of a list changed. Choices on its other pages are not mentioned, and stay. */
export interface Ticks {
  added: string[];
  removed: string[];
}

export const NO_PICKS: Picks = { picks: {}, words: {}, switches: {} };

export function isKindTab(tab: Tab): tab is Kind {
  return (KIND_NAMES as readonly Tab[]).includes(tab);
}

/** How many choices a list keeps. There is an outfit for each character. */
export function mostIn(tab: Tab, { picks }: Picks): number {
  if (tab === 'outfit') return Math.max(picks.character?.length ?? 0, 1);
  return isKindTab(tab) ? KINDS[tab].most : 1;
}

export function withTicks(draft: Picks, tab: Slot | 'fields', { added, removed }: Ticks): Picks {
  if (tab === 'fields') {
    const flipped = [...added, ...removed].map((field) => [field, added.includes(field)]);
    return { ...draft, switches: { ...draft.switches, ...Object.fromEntries(flipped) } };
  }
  const kept = (draft.picks[tab] ?? []).filter((value) => !removed.includes(value));
  const limit = mostIn(tab, draft);
  const joins = limit > 1 && !added.some(isNone);
  const together = joins ? [...new Set([...kept.filter((value) => !isNone(value)), ...added])] : [];
  if (together.length > limit) {
    throw new UserError('invalid_request', phrase('studio.tooMany', { limit }));
  }
  const alone = added.find(isNone) ?? added[0];
  let values = kept;
  if (alone !== undefined) values = joins ? together : [alone];
  const next = { ...draft, picks: { ...draft.picks, [tab]: values } };
  // A character who leaves takes the outfit at the end of the list along.
  const outfit = next.picks.outfit?.slice(0, mostIn('outfit', next));
  return outfit ? { ...next, picks: { ...next.picks, outfit } } : next;
}

export function cleared(draft: Picks, tab: Tab): Picks {
  return tab === 'fields' ? { ...draft, switches: {} } : { ...draft, picks: { ...draft.picks, [tab]: undefined } };
}
