import { UserError } from '../../base/common/errors.js';
import { matchModelName, nearModelNames, withForwardSlashes } from '../../base/common/model-names.js';
import { suggest } from '../../base/common/near-names.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import { LIMITS } from './selection.js';

const MAX_LISTED = 5;

export interface ModelSearch {
  noun: 'LoRA' | 'checkpoint';
  /** Undefined when no server's models are known. */
  names: readonly string[] | undefined;
  permits(name: string): boolean;
  /** The entry that asks for the model. */
  neededBy?: Entry | undefined;
}

/** The one file that a name stands for. Throws when there is none, or more than one. */
export function findModel(typed: string, { noun, names, permits, neededBy }: ModelSearch): string {
  if (!names) return withForwardSlashes(typed);
  const [match, ...others] = matchModelName(typed, names);
  if (match !== undefined && others.length === 0) return withForwardSlashes(match);

  const wanted = {
    model: noun,
    name: truncate(typed, LIMITS.name),
    kind: neededBy?.kind,
    entry: neededBy?.name,
  };
  if (match === undefined) {
    const advice = suggest(nearModelNames(typed, names, permits)) ?? phrase('advice.addModel');
    const key = neededBy ? 'plan.unknownNeededModel' : 'plan.unknownModel';
    throw new UserError('unknown_model', phrase(key, { ...wanted, advice }));
  }
  const advice = suggest([match, ...others].filter(permits).slice(0, MAX_LISTED));
  const key = neededBy ? 'plan.ambiguousNeededModel' : 'plan.ambiguousModel';
  throw new UserError('ambiguous_model', phrase(key, { ...wanted, advice }));
}
