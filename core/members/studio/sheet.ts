import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import type { PlanContext } from '../../planning/prompt/context.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import type { Planner } from '../../rendering/generation/planner.js';
import type { Suggestions } from '../autocomplete/suggestions.js';
import type { PersonalPresets } from '../preferences/personal-presets.js';
import { isKindTab, type Picks, SLOTS, type Slot } from '../preferences/picks.js';
import type { Preferences } from '../preferences/preferences.js';
import { fieldOffers, matching, type Offer, offerFor, slotOffers } from './offers.js';
import type { Panel } from './panels.js';
import { selectionOf } from './picks-selection.js';

const PAGE_SIZE = 20;
const COVER_PAGE_SIZE = 5;

export type Preview = { plan: RenderPlan } | { refusal: UserError };

export interface Picked {
  slot: Slot;
  value: string;
  /** Undefined when it has left the library, or is forbidden here. */
  offer: Offer | undefined;
}

/** What a panel shows, given today's library and this place. */
export interface Sheet {
  picks: Picked[];
  /** `random` and `none`, where they mean something. They head every page. */
  specials: Offer[];
  offers: Offer[];
  page: number;
  pages: number;
  total: number;
  showsCovers: boolean;
  preview: Preview;
}

export interface SheetOptions {
  planner: Planner;
  preferences: Preferences;
  suggestions: Suggestions;
  personal: PersonalPresets;
}

export async function sheetOf(actor: Actor, panel: Panel, options: SheetOptions): Promise<Sheet> {
  const { draft, tab, search } = panel;
  const context = options.planner.contextFor(actor);
  const all = await offersOf(actor, panel, context, options);
  const showsCovers = panel.showsCovers && isKindTab(tab);
  const size = showsCovers ? COVER_PAGE_SIZE : PAGE_SIZE;
  const pages = Math.max(1, Math.ceil(all.length / size));
  const page = Math.min(panel.page, pages - 1);
  const picks = SLOTS.flatMap((slot) =>
    (draft.picks[slot] ?? []).map((value) => ({ slot, value, offer: offerFor(slot, value, draft, context) })),
  );
  const isPicked = (value: string): boolean => picks.some((pick) => pick.slot === tab && pick.value === value);
  const ticked = (offer: Offer): Offer => ({ isChosen: isPicked(offer.value), ...offer });
  // A preset or the member's preferred style can fill a slot, and only `none` empties it.
  const mayBeFilled =
    tab === 'style' || (tab !== 'preset' && tab !== 'checkpoint' && Boolean(draft.picks.preset?.length));
  const specials = isKindTab(tab) && !search && all.length > 0 ? ['random', ...(mayBeFilled ? ['none'] : [])] : [];
  return {
    picks,
    specials: specials.map((value) => ticked({ value, label: value })),
    offers: distinct(all.slice(page * size, (page + 1) * size)).map(ticked),
    page,
    pages,
    total: all.length,
    showsCovers,
    preview: await previewOf(actor, draft, panel.seed, options),
  };
}

export async function previewOf(
  actor: Actor,
  draft: Picks,
  seed: string,
  { planner, preferences }: SheetOptions,
): Promise<Preview> {
  try {
    const selection = await preferences.applyTo(actor, selectionOf(draft, seed, planner.contextFor(actor)));
    return { plan: planner.plan(actor, { seed, ...selection, count: 1 }).plans[0] as RenderPlan };
  } catch (error) {
    if (error instanceof UserError) return { refusal: error };
    throw error;
  }
}

async function offersOf(actor: Actor, panel: Panel, context: PlanContext, options: SheetOptions): Promise<Offer[]> {
  const { tab, search, seed } = panel;
  if (tab === 'fields') return matching(fieldOffers(panel, context), search);
  if (tab !== 'mine') return slotOffers(actor, tab, panel, context, options.suggestions);
  const offers: Offer[] = [];
  for (const { name, draft } of await options.personal.list(actor)) {
    const preview = await previewOf(actor, draft, seed, options);
    if ('plan' in preview) offers.push({ value: name, label: name, detail: preview.plan.positive });
    else if (preview.refusal.code !== 'content_refused') offers.push({ value: name, label: name });
  }
  return matching(offers, search);
}

/** A character's embedded outfit can share its name with one in the library, and then stands for both. */
function distinct(offers: Offer[]): Offer[] {
  return offers.filter(({ value }, index) => offers.findIndex((other) => other.value === value) === index);
}
