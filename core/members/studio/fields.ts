import { UserError } from '../../base/common/errors.js';
import { objectOf, textOf } from '../../base/common/loose.js';
import type { Entry } from '../../library/entries/entry.js';
import { KINDS } from '../../library/entries/kinds.js';
import type { Cast, Person } from '../../planning/prompt/cast.js';
import { type PlanContext, startResolution } from '../../planning/prompt/context.js';
import { createEntryText, fieldsIn } from '../../planning/prompt/entry-text.js';
import { resolveFittingCast } from '../../planning/prompt/lora-fit.js';
import type { Selection } from '../../planning/prompt/selection.js';
import { fillSlot, readSlot } from '../../planning/prompt/slots.js';
import { chosenFamily } from '../autocomplete/fitting-first.js';

const NAME = 'special::name';
/** Keys that name other things and are no prompt text. */
const NOT_TEXT = /^defaults::outfit$|^styles::\w+_color$|^participants::(?:orientation|solo_focus)$/;
const LISTED = Object.values(KINDS).flatMap(({ sections }) =>
  Object.entries(sections).flatMap(([section, keys]) => keys.map((key) => `${section}::${key}`)),
);

export interface Field {
  /** As `section::key`. */
  name: string;
  text: string;
  /** Before the member's own switches. */
  isOn: boolean;
  isPermitted: boolean;
}

interface Section {
  name: string;
  values: Record<string, unknown>;
  source: Entry;
  /** The entry whose `default_fields` count, when that is not the source. */
  decider?: Entry;
}

/** The fields that hold text in the entries of a selection. A selection that does not resolve has none. */
export function fieldsOf(selection: Selection, seed: string, context: PlanContext): Field[] {
  try {
    const resolution = startResolution(context, seed);
    const [preset] = fillSlot(readSlot('preset', { selection }, resolution), resolution);
    const { uses } = createEntryText({ selection, preset }, resolution);
    const fields = new Map<string, Field>();
    const family = chosenFamily({ ...selection, preset: preset?.id }, context, seed);
    for (const section of sectionsOf(resolveFittingCast({ selection, preset }, resolution, family))) {
      for (const [key, value] of Object.entries(section.values)) {
        const name = `${section.name}::${key}`.toLowerCase();
        if (!textOf(value) || NOT_TEXT.test(name)) continue;
        const shared = fields.get(name);
        fields.set(name, {
          name,
          text: textOf([shared?.text, textOf(value)]),
          isOn: shared?.isOn || uses(section.decider ?? section.source, name),
          isPermitted: shared?.isPermitted !== false && context.permitsEntry(section.source),
        });
      }
    }
    return [...fields.values()];
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

/** A selection lists the fields to keep, so those that another random draw could bring are listed too. */
export function keptFields(fields: readonly Field[], switches: Record<string, boolean>): string[] {
  const usual = new Map(fields.map(({ name, isOn }) => [name, isOn]));
  return [...new Set([NAME, ...LISTED, ...usual.keys()])].filter((name) => switches[name] ?? usual.get(name) ?? true);
}

function sectionsOf({ people, actions, scenes, styles }: Cast): Section[] {
  return [
    ...people.flatMap(sectionsOfPerson),
    ...[...actions, ...scenes, ...styles].map((entry) => sectionOf(entry, entry.kind)),
  ];
}

function sectionOf(source: Entry, name: string): Section {
  return { name, source, values: objectOf(source.data[name]) };
}

function sectionsOfPerson({ character, clothes }: Person): Section[] {
  const wearer = clothes?.outfit ?? character;
  const listsWardrobe = (entry: Entry | undefined): boolean =>
    fieldsIn(entry?.data.default_fields).some((field) => field.startsWith('wardrobe::'));
  const decider = !clothes?.chosen && !listsWardrobe(wearer) && listsWardrobe(character) ? character : undefined;
  return [
    ...(character ? [{ name: 'special', source: character, values: { name: character.name } }] : []),
    ...(character ? ['identity', 'participants', 'defaults', 'styles'].map((name) => sectionOf(character, name)) : []),
    ...(clothes && wearer ? [{ name: 'wardrobe', source: wearer, decider, values: clothes.wardrobe }] : []),
  ];
}
