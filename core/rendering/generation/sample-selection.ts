import type { Actor } from '../../base/access/actor.js';
import { UserError } from '../../base/common/errors.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import { randomSeed } from '../../planning/prompt/random.js';
import type { Selection } from '../../planning/prompt/selection.js';
import type { Planner } from './planner.js';

/** These show nothing by themselves. A look draws one of its own characters. */
const NEED_SOMEBODY: readonly Kind[] = ['outfit', 'action', 'scene', 'style', 'detailer', 'checkpoint'];
const DRAWS = 8;

/** The selection for one image that shows off an entry, with its seed fixed. */
export function sampleSelection(planner: Planner, actor: Actor, entry: Entry, asked: Selection = {}): Selection {
  const drawn = NEED_SOMEBODY.includes(entry.kind) && !asked.preset ? 'random' : undefined;
  const selection = { ...asked, character: asked.character ?? drawn, [entry.kind]: entry.id, count: 1 };
  // A preset may have a seed of its own.
  if (asked.seed !== undefined || selection.preset) return selection;
  return { ...selection, seed: suitableSeed(planner, actor, selection, entry.adult) };
}

/** Who is drawn should neither get the image refused, nor make it adult when the entry is not. */
export function suitableSeed(planner: Planner, actor: Actor, selection: Selection, mayBeAdult = false): string {
  let allowed: string | undefined;
  for (let draws = 0; draws < DRAWS; draws++) {
    const seed = randomSeed();
    try {
      if (!planner.plan(actor, { ...selection, seed }).isAdult || mayBeAdult) return seed;
      allowed = seed;
    } catch (error) {
      // If every draw is refused, submitting says why.
      if (!(error instanceof UserError)) throw error;
    }
  }
  return allowed ?? randomSeed();
}
