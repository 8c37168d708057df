import { UserError } from '../../base/common/errors.js';
import type { Family } from '../../planning/families/families.js';
import { type PlanContext, startResolution } from '../../planning/prompt/context.js';
import { resolveRenderer } from '../../planning/prompt/renderer.js';
import { modelOf } from '../../planning/prompt/rendering-model.js';
import type { Selection } from '../../planning/prompt/selection.js';
import { isRandom } from '../../planning/prompt/slots.js';

/** The other options of the command that is being typed. */
export type Beside = Pick<Selection, 'checkpoint' | 'preset'>;

/** Of the checkpoint that would render. Undefined while it is half typed, or random with no seed to draw it from. */
export function chosenFamily(selection: Beside, context: PlanContext, seed?: string): Family | undefined {
  if (seed === undefined && isRandom(selection.checkpoint)) return undefined;
  try {
    const preset = selection.preset ? context.catalogue.find('preset', selection.preset) : undefined;
    return modelOf(resolveRenderer({ selection, preset }, startResolution(context, seed ?? '0')), context).family;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/**
 * Of the first `most` files: the family's, then those of unknown family, then the others.
 * Excluded ones do not count, so that a folder of them does not use up the search.
 */
export function* fittingFirst(
  sources: Iterable<string>[],
  family: string | null | undefined,
  { modelFacts }: PlanContext,
  most: number,
): Generator<string> {
  const unknown: string[] = [];
  const others: string[] = [];
  for (const source of sources) {
    for (const file of source) {
      if (unknown.length + others.length >= most) break;
      const facts = modelFacts?.('lora', file);
      if (facts?.excluded) continue;
      if (!family || facts?.family === family) yield file;
      else (facts?.family ? others : unknown).push(file);
    }
  }
  yield* unknown;
  yield* others;
}
