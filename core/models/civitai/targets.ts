import { UserError } from '../../base/common/errors.js';
import { matchModelName, nearModelNames } from '../../base/common/model-names.js';
import { didYouMean } from '../../base/common/near-names.js';
import { MODEL_TYPES, type Model, type ModelType } from '../index/model.js';
import type { Models } from '../index/models.js';

export interface Choice {
  /** Ids or names. Without them, every model that is not excluded. */
  models?: string[];
  type?: ModelType;
}

/** Model ids by the label that each has as an item of a task. */
export type Targets = Record<string, string>;

export function chosenModels(models: Models, { models: names, type }: Choice): Model[] {
  const all = (type ? [type] : MODEL_TYPES).flatMap((each) => models.list(each));
  if (!names) return all.filter(({ excluded }) => !excluded);
  const allNames = all.map(({ name }) => name);
  return names.map((typed) => {
    const byId = models.get(typed);
    if (byId) return byId;
    const matches = matchModelName(typed, allNames);
    const [model, ...others] = all.filter(({ name }) => matches.includes(name));
    if (!model) {
      const near = nearModelNames(typed, allNames, () => true);
      throw new UserError('unknown_model', `There is no model named "${typed}".${didYouMean(near)}`);
    }
    if (others.length === 0) return model;
    const options = [model, ...others].slice(0, 5).map(({ id, type, name }) => `${type} ${name} (id ${id})`);
    throw new UserError(
      'ambiguous_model',
      `"${typed}" could be ${options.map((option) => `"${option}"`).join(' or ')}. Give its folder or its id.`,
    );
  });
}

export function targetsOf(chosen: Model[]): Targets {
  const targets = new Map<string, string>();
  for (const { id, type, name } of new Set(chosen)) {
    const label = `${type}/${name}`;
    targets.set(targets.has(label) ? `${label} (${id})` : label, id);
  }
  return Object.fromEntries(targets);
}

export function targetOf(models: Models, targets: Targets, label: string): Model {
  const model = models.get(targets[label] ?? '');
  if (!model) throw new UserError('not_found', 'It has left the index since the task began.');
  return model;
}
