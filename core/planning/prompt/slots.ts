import { UserError } from '../../base/common/errors.js';
import { booleanOf, isObject, listOf } from '../../base/common/loose.js';
import { nearNames, suggest } from '../../base/common/near-names.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import { KINDS, type Kind } from '../../library/entries/kinds.js';
import type { PlanContext, Resolution } from './context.js';
import type { Selection } from './selection.js';

/** What is asked for of one kind, by the selection or else by the preset. */
export interface Slot {
  kind: Kind;
  /** Ids, slugs, names, `random` or `none`. Empty when nothing asks for this kind. */
  names: string[];
  /** An unknown name is an error when it was typed, and a warning when the preset holds it. */
  typed: boolean;
  useLora: boolean;
}

export interface Request {
  selection: Selection;
  preset?: Entry | undefined;
  /** The shape when neither gives one. */
  usualAspect?: string | undefined;
}

export function isRandom(name: string | undefined): boolean {
  return /^(?:random|__random__)$/i.test(name?.trim() ?? '');
}

export function isNone(name: string | undefined): boolean {
  return name?.toLowerCase() === 'none';
}

/** Reads a slot. From a preset's list it draws one of the names that `usable` accepts. */
export function readSlot(
  kind: Kind,
  { selection, preset }: Request,
  resolution: Resolution,
  usable = (name: string): boolean => isUsable(kind, name, resolution.context),
): Slot {
  function namesIn(texts: string[]): string[] {
    const names = texts.flatMap((text) => separate(kind, text, resolution.context));
    const { most: limit, plural: kinds } = KINDS[kind];
    if (names.length > limit) throw new UserError('invalid_request', phrase('plan.tooManyEntries', { limit, kinds }));
    return names;
  }
  const typed = listOf(selection[kind]);
  if (typed.length > 0) return { kind, names: namesIn(typed), typed: true, useLora: true };

  const written = preset?.data[kind];
  const choices = [written].flat().flatMap((choice) => choicesIn(kind, choice));
  let [choice] = choices;
  if (choices.length > 1 || (choice && Array.isArray(written))) {
    choice = resolution
      .random(`preset list:${kind}`)
      .pick(choices, ({ text }) => namesIn([text]).every((name) => isRandom(name) || isNone(name) || usable(name)));
    if (!choice) resolution.warnings.add(phrase('plan.presetListUnusable', { kind }));
  }
  return { kind, names: namesIn(listOf(choice?.text)), typed: false, useLora: choice?.useLora ?? true };
}

/** The entries a slot stands for. `random` draws from `pool`, and never the same entry twice. */
export function fillSlot(
  slot: Slot,
  resolution: Resolution,
  pool = resolution.context.catalogue.list(slot.kind),
): Entry[] {
  const { context, warnings } = resolution;
  const random = resolution.random(slot.kind);
  const named = slot.names.map((name) => (isRandom(name) ? undefined : findNamed(name, slot, resolution)));
  const taken = new Set(named);
  const entries = slot.names.map((name, at) => {
    if (!isRandom(name)) return named[at];
    const isFree = (entry: Entry): boolean => !taken.has(entry) && context.permitsEntry(entry);
    const isPreferred = (entry: Entry): boolean => !slot.useLora || (resolution.prefers?.(entry) ?? true);
    const drawn = random.pick(pool, (entry) => isPreferred(entry) && isFree(entry)) ?? random.pick(pool, isFree);
    if (!drawn) warnings.add(phrase('plan.nothingToDraw', { kind: slot.kind }));
    taken.add(drawn);
    return drawn;
  });
  return [...new Set(entries)].filter((entry) => entry !== undefined);
}

/** Throws for a typed name, and warns for a preset's. `otherNames` are suggested beside the library's. */
export function reportUnknown(name: string, slot: Slot, resolution: Resolution, otherNames: string[] = []): void {
  const { context, warnings } = resolution;
  const { kind } = slot;
  if (!slot.typed) {
    warnings.add(phrase('plan.presetEntryGone', { kind, name }));
    return;
  }
  const offered = context.catalogue.list(kind).filter((entry) => context.permitsEntry(entry));
  const byName = nearNames(name, [...otherNames, ...offered.map((entry) => entry.name)]);
  const ids = offered.map(({ id }) => id);
  const advice = suggest(byName.length > 0 ? byName : nearNames(name, ids)) ?? phrase('advice.pickEntry');
  throw new UserError('unknown_entry', phrase('plan.unknownEntry', { kind, name, advice }));
}

function findNamed(name: string, slot: Slot, resolution: Resolution): Entry | undefined {
  const entry = resolution.context.catalogue.find(slot.kind, name);
  if (!entry && !isNone(name)) reportUnknown(name, slot, resolution);
  return entry;
}

function isUsable(kind: Kind, name: string, context: PlanContext): boolean {
  const entry = context.catalogue.find(kind, name);
  return entry !== undefined && context.permitsEntry(entry);
}

function choicesIn(kind: Kind, choice: unknown): { text: string; useLora: boolean }[] {
  if (!isObject(choice)) return listOf(choice).map((text) => ({ text, useLora: true }));
  const useLora = booleanOf(choice.use_lora) ?? true;
  const texts = listOf(choice[KINDS[kind].idKey] ?? choice[`${kind}_id`]);
  // Without an id, `use_lora` is for whatever fills the slot unasked, such as a character's usual outfit.
  return (texts.length > 0 ? texts : ['']).map((text) => ({ text, useLora }));
}

/** A slash option is one text, so commas separate the entries, unless an entry has the whole text for its name. */
function separate(kind: Kind, text: string, { catalogue }: PlanContext): string[] {
  return KINDS[kind].most === 1 || catalogue.find(kind, text) ? [text] : listOf(text.split(','));
}
