import { UserError } from '../../base/common/errors.js';
import { matchModelName, withForwardSlashes } from '../../base/common/model-names.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import type { PlanContext, Resolution } from './context.js';
import { findModel } from './find-model.js';
import { isNone, isRandom, type Request, readSlot } from './slots.js';

export interface Checkpoint {
  file: string;
  /** Undefined when the library has no settings for the file. */
  entry: Entry | undefined;
}

/** The selection's, the preset's, the default, or the first that the place permits. */
export function resolveCheckpoint(request: Request, resolution: Resolution): Checkpoint | undefined {
  const { context, warnings } = resolution;
  const { models, defaultCheckpoint } = context;
  const usable = (name: string): boolean => isPermitted(lookUp(name, context), context);
  const slot = readSlot('checkpoint', request, resolution, usable);
  const [name] = slot.names;

  if (isRandom(name)) {
    const drawn = resolution.random('checkpoint').pick(knownFiles(context), usable);
    if (drawn) return lookUp(drawn, context);
    warnings.add(phrase('plan.nothingToDraw', { kind: 'checkpoint' }));
  } else if (name !== undefined && (!isNone(name) || context.catalogue.find('checkpoint', name))) {
    return demand(name, slot.typed ? undefined : request.preset, context);
  }

  if (defaultCheckpoint) {
    const preferred = lookUp(defaultCheckpoint, context);
    if (isPermitted(preferred, context)) return preferred;
    warnings.add(phrase(preferred ? 'plan.defaultCheckpointForbidden' : 'plan.defaultCheckpointGone'));
  }
  return models && firstPermitted(models.checkpoints, context);
}

function demand(name: string, neededBy: Entry | undefined, context: PlanContext): Checkpoint {
  const found = lookUp(name, context);
  if (found) return found;
  const file = findModel(context.catalogue.find('checkpoint', name)?.id ?? name, {
    noun: 'checkpoint',
    names: context.models?.checkpoints,
    permits: (near) => isPermitted(withEntry(near, context), context),
    neededBy,
  });
  return withEntry(file, context);
}

function firstPermitted(files: readonly string[], context: PlanContext): Checkpoint {
  for (const file of files) {
    const checkpoint = withEntry(file, context);
    if (isPermitted(checkpoint, context)) return checkpoint;
  }
  throw new UserError('unknown_model', phrase(files.length > 0 ? 'plan.noPermittedCheckpoint' : 'plan.noCheckpoint'));
}

/** By a file's exact path, else an entry's id, slug or name, else any spelling of a file. */
function lookUp(name: string, context: PlanContext): Checkpoint | undefined {
  const path = withForwardSlashes(name);
  const entry = context.models?.checkpoints.includes(path) ? undefined : context.catalogue.find('checkpoint', name);
  const file = onlyMatch(entry?.id ?? path, knownFiles(context)) ?? (context.models ? undefined : path);
  if (file === undefined) return undefined;
  return entry ? { file, entry } : withEntry(file, context);
}

function withEntry(file: string, context: PlanContext): Checkpoint {
  const entries = context.catalogue.list('checkpoint');
  const files = knownFiles(context);
  const entry = entries.find(({ id }) => id === file) ?? entries.find(({ id }) => onlyMatch(id, files) === file);
  return { file: withForwardSlashes(file), entry };
}

function onlyMatch(name: string, files: readonly string[]): string | undefined {
  const [match, ...others] = matchModelName(name, files);
  return others.length === 0 ? match : undefined;
}

/** With no server to ask, the library's checkpoint entries are all that is known. */
function knownFiles({ models, catalogue }: PlanContext): readonly string[] {
  return models?.checkpoints ?? catalogue.list('checkpoint').map(({ id }) => id);
}

function isPermitted(checkpoint: Checkpoint | undefined, context: PlanContext): boolean {
  if (!checkpoint) return false;
  return context.permitsCheckpoint(checkpoint.file) && (!checkpoint.entry || context.permitsEntry(checkpoint.entry));
}
