import { UserError } from '../../base/common/errors.js';
import { textOf } from '../../base/common/loose.js';
import { withForwardSlashes } from '../../base/common/model-names.js';
import { nearNames, suggest } from '../../base/common/near-names.js';
import { phrase } from '../../base/i18n/phrases.js';
import { type OwnSettings, ownSettingsOf } from '../../comfy/workflows/bind.js';
import { hasPlaceholder } from '../../comfy/workflows/placeholders.js';
import type { Workflow } from '../../comfy/workflows/workflow.js';
import { KnownWorkflows } from '../workflows/known-workflows.js';
import { fitted, type ListedWorkflow } from '../workflows/listing.js';
import { type Checkpoint, namesCheckpoint, resolveCheckpoint, withEntry } from './checkpoint.js';
import type { PlanContext, Resolution } from './context.js';
import { isNone, type Request } from './slots.js';

export interface Renderer {
  checkpoint: Checkpoint | undefined;
  /** Empty for the built-in graph. */
  name: string;
  /** Undefined too when the one that is named is not there, or cannot be converted. */
  workflow: (Workflow & { own: OwnSettings }) | undefined;
}

/**
 * The checkpoint and the workflow, which decide each other. The workflow is the selection's, else the preset's, else
 * that of the checkpoint's entry, else the one that the servers have for that model.
 */
export function resolveRenderer(request: Request, resolution: Resolution): Renderer {
  const { context } = resolution;
  const workflows = workflowsIn(context);
  const { workflow: typed, checkpoint: choice = '' } = request.selection;
  const asked = typed || workflows.chosenBy(choice)?.id || textOf(request.preset?.data.workflow);
  if (asked && (!isNone(asked) || workflows.find(asked))) {
    const named = workflows.find(asked);
    if (named) return withNamed(named, asked, request, resolution);
    // Until a server answers, its templates are unknown.
    if (typed && context.models) throw unknownWorkflow(typed, workflows);
    return { name: asked, workflow: undefined, checkpoint: resolveCheckpoint(request, resolution) };
  }

  const checkpoint = resolveCheckpoint(request, resolution);
  if (!checkpoint) return { name: '', workflow: undefined, checkpoint };
  const chosen = workflows.chosenBy(checkpoint.file);
  if (chosen) return withNamed(chosen, chosen.id, { ...request, selection: { checkpoint: 'none' } }, resolution);
  const ofEntry = textOf(checkpoint.entry?.data.workflow);
  const listed = ofEntry ? workflows.find(ofEntry) : workflows.forModel(checkpoint.file);
  if (!listed) return { name: ofEntry, workflow: undefined, checkpoint };
  return { name: ofEntry || workflows.nameOf(listed), workflow: withOwn(fitted(listed, checkpoint.file)), checkpoint };
}

/** An operator's own workflow takes any checkpoint, and a template only the models that it is made for. */
function withNamed(listed: ListedWorkflow, asked: string, request: Request, resolution: Resolution): Renderer {
  const { context } = resolution;
  const workflows = workflowsIn(context);
  const name = listed.source === 'library' && asked !== listed.id ? asked : workflows.nameOf(listed);
  const workflow = withOwn(fitted(listed));
  const isNamed = namesCheckpoint(request) && !workflows.chosenBy(request.selection.checkpoint ?? '');
  const takesAny = workflow && hasPlaceholder(workflow.graph, 'CHECKPOINT');
  if (!takesAny && !(isNamed && workflow?.own.checkpoint)) {
    const file = workflow?.own.checkpoint;
    return { name, workflow, checkpoint: file ? withEntry(withForwardSlashes(file), context) : undefined };
  }

  const isTemplate = listed.source === 'template';
  const fits = (file: string): boolean =>
    isTemplate ? listed.models.some((model) => model.file === file) : !workflows.chosenBy(file);
  const checkpoint = resolveCheckpoint(isNamed ? request : { selection: {} }, resolution, fits);
  if (!checkpoint || fits(checkpoint.file)) {
    return { name, workflow: withOwn(fitted(listed, checkpoint?.file)), checkpoint };
  }
  throw new UserError('invalid_request', phrase('workflow.wrongModel', { name, checkpoint: checkpoint.file }));
}

function withOwn(workflow: Workflow | undefined): Renderer['workflow'] {
  return workflow && { ...workflow, own: ownSettingsOf(workflow.graph, workflow.output) };
}

function workflowsIn({ workflows, catalogue }: PlanContext): KnownWorkflows {
  return workflows ?? KnownWorkflows.ofLibrary(catalogue);
}

function unknownWorkflow(name: string, { all }: KnownWorkflows): UserError {
  const names = all.flatMap((each) => (each.ready && each.enabled ? each.name : []));
  return new UserError('unknown_entry', phrase('workflow.notFound', { name, advice: suggest(nearNames(name, names)) }));
}
