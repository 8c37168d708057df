import { UserError } from '../../base/common/errors.js';
import { textOf } from '../../base/common/loose.js';
import { matchModelName, withForwardSlashes } from '../../base/common/model-names.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import type { PlanContext, Resolution } from './context.js';
import { findModel } from './find-model.js';
import { fitsLorasAskedFor } from './lora-fit.js';
import { isNone, isRandom, type Request, readSlot } from './slots.js';

export interface Checkpoint {
  file: string;
  /** Undefined when the library has no settings for the file. */
  entry: Entry | undefined;
}

/** The selection's, the preset's, the default, or the first that the place permits. Nothing is drawn that `fits` refuses. */
export function resolveCheckpoint(
  request: Request,
  resolution: Resolution,
  fits = (file: string): boolean => resolution.context.workflows?.canDraw(file) ?? true,
): Checkpoint | undefined {
  const { context, warnings } = resolution;
  const { models, defaultCheckpoint } = context;
  const suits = (checkpoint: Checkpoint | undefined): boolean =>
    checkpoint !== undefined && isPermitted(checkpoint, context) && fits(checkpoint.file);
  const usable = (name: string): boolean => suits(lookUp(name, context));
  const slot = readSlot('checkpoint', request, resolution, usable);
  const [name] = slot.names;

  if (isRandom(name)) {
    const random = resolution.random('checkpoint');
    const files = knownFiles(context).filter((file) => !context.workflows?.chosenBy(file));
    const fitting = files.filter(fitsLorasAskedFor(request, resolution));
    const drawn = random.pick(fitting, usable) ?? random.pick(files, usable);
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
  return models && firstSuiting(models.checkpoints, suits, context);
}

export function namesCheckpoint({ selection, preset }: Request): boolean {
  const named = selection.checkpoint ?? preset?.data.checkpoint;
  return Boolean(named) && !isNone(textOf(named));
}

/** Whether a member who picks this from a list, and attaches nothing, gets a picture. */
export function isOffered(choice: string, context: PlanContext): boolean {
  const { workflows } = context;
  return (
    isPermitted({ file: choice, entry: workflows?.entryOf(choice) }, context) && workflows?.canDraw(choice) !== false
  );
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

/** When none can draw, the first is taken all the same, so that its refusal says what it lacks. */
function firstSuiting(
  files: readonly string[],
  suits: (each: Checkpoint) => boolean,
  context: PlanContext,
): Checkpoint {
  const file =
    files.find((each) => suits(withEntry(each, context))) ??
    files.find((each) => isPermitted(withEntry(each, context), context));
  if (file !== undefined) return withEntry(file, context);
  throw new UserError('unknown_model', phrase(files.length > 0 ? 'plan.noPermittedCheckpoint' : 'plan.noCheckpoint'));
}

/** By a file's exact path, else an entry's id, slug or name, else any spelling of a file, else a readable name. */
function lookUp(name: string, context: PlanContext): Checkpoint | undefined {
  const path = withForwardSlashes(name);
  const entry = context.models?.checkpoints.includes(path) ? undefined : context.catalogue.find('checkpoint', name);
  const matches = matchModelName(entry?.id ?? path, knownFiles(context));
  const labelled = entry || matches.length > 0 ? undefined : context.workflows?.choiceLabelled(name);
  const file = matches.length === 1 ? matches[0] : context.models ? labelled : path;
  if (file === undefined) return undefined;
  return entry ? { file, entry } : withEntry(file, context);
}

export function withEntry(file: string, context: PlanContext): Checkpoint {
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
