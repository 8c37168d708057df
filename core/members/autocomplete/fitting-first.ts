import { UserError } from '../../base/common/errors.js';
import { type PlanContext, startResolution } from '../../planning/prompt/context.js';
import type { ModelFacts } from '../../planning/prompt/model-facts.js';
import { resolveRenderer } from '../../planning/prompt/renderer.js';
import type { Selection } from '../../planning/prompt/selection.js';
import { isRandom } from '../../planning/prompt/slots.js';

/** The other options of the command that is being typed. */
export type Beside = Pick<Selection, 'checkpoint' | 'preset'>;

/** Of the checkpoint that would render. Undefined while it is half typed, or yet to be drawn. */
export function checkpointFacts(selection: Beside, context: PlanContext): ModelFacts | undefined {
  if (isRandom(selection.checkpoint)) return undefined;
  try {
    const preset = selection.preset ? context.catalogue.find('preset', selection.preset) : undefined;
    const { checkpoint } = resolveRenderer({ selection, preset }, startResolution(context, '0'));
    return checkpoint && context.modelFacts?.('checkpoint', checkpoint.file);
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
