import type { PlanContext } from '../../planning/prompt/context.js';
import { parseSelection, type Selection } from '../../planning/prompt/selection.js';
import type { Picks } from '../preferences/picks.js';
import { fieldsOf, keptFields } from './fields.js';

export function pickedIn({ picks }: Picks): Selection {
  const filled = Object.entries(picks).filter(([, values]) => values?.length);
  return Object.fromEntries(filled.map(([slot, values]) => [slot, values.length > 1 ? values : values[0]]));
}

/** `seed` decides the random entries whose fields the switches start from. Refuses words that are malformed. */
export function selectionOf(draft: Picks, seed: string, context: PlanContext): Selection {
  const picked = pickedIn(draft);
  const hasSwitches = Object.keys(draft.switches).length > 0;
  return {
    ...picked,
    ...parseSelection(Object.fromEntries(Object.entries(draft.words).filter(([, text]) => text))),
    ...(hasSwitches && { fields: keptFields(fieldsOf(picked, seed, context), draft.switches) }),
  };
}
