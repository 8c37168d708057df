import { UserError } from '../common/errors.js';
import { matchModelName, nearModelNames, withForwardSlashes } from '../common/model-names.js';
import { didYouMean } from '../common/near-names.js';
import { truncate } from '../common/text.js';
import { LIMITS } from './selection.js';

const MAX_LISTED = 5;

export interface ModelSearch {
  noun: 'LoRA' | 'checkpoint';
  /** Undefined when no server's models are known. */
  names: readonly string[] | undefined;
  permits(name: string): boolean;
  /** The entry that asks for the model, such as `the outfit "Raincoat"`. */
  neededBy?: string | undefined;
}

/** The one file that a name stands for. Throws when there is none, or more than one. */
export function findModel(typed: string, { noun, names, permits, neededBy }: ModelSearch): string {
  if (!names) return withForwardSlashes(typed);
  const [match, ...others] = matchModelName(typed, names);
  if (match !== undefined && others.length === 0) return withForwardSlashes(match);

  const wanted = `"${truncate(typed, LIMITS.name)}"${neededBy ? `, which ${neededBy} needs` : ''}`;
  if (match === undefined) {
    const advice = didYouMean(nearModelNames(typed, names, permits)) || ' Check the name, or add the file to ComfyUI.';
    throw new UserError('unknown_model', `ComfyUI has no ${noun} called ${wanted}.${advice}`);
  }
  const choices = didYouMean([match, ...others].filter(permits).slice(0, MAX_LISTED));
  throw new UserError('ambiguous_model', `More than one ${noun} is called ${wanted}. Give its whole path.${choices}`);
}
