import { UserError } from '../common/errors.js';
import type { PlanContext } from '../prompt/context.js';
import { startResolution } from '../prompt/context.js';
import { resolveRenderer } from '../prompt/custom-workflow.js';
import type { ModelFacts } from '../prompt/model-facts.js';
import type { Selection } from '../prompt/selection.js';
import { isRandom } from '../prompt/slots.js';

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
 * The family's LoRAs, then at most `most` each of unknown and of other families, keeping their order otherwise.
 * Excluded ones are dropped here, so that a folder of them does not use up the search.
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
      const facts = modelFacts?.('lora', file);
      if (facts?.excluded) continue;
      const later = facts?.family ? others : unknown;
      if (!family || facts?.family === family) yield file;
      else if (later.length < most) later.push(file);
    }
  }
  yield* unknown;
  yield* others;
}
