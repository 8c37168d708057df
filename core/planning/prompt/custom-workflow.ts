import { textOf } from '../../base/common/loose.js';
import { withForwardSlashes } from '../../base/common/model-names.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Graph } from '../../comfy/client/graph.js';
import { bindWorkflow, type Choices, type OwnSettings, ownSettingsOf } from '../../comfy/workflows/bind.js';
import { hasPlaceholder } from '../../comfy/workflows/placeholders.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Workflow } from '../../library/entries/workflow-file.js';
import { type Checkpoint, resolveCheckpoint } from './checkpoint.js';
import type { Resolution } from './context.js';
import type { RenderPlan } from './plan.js';
import { chosenSampling } from './render-settings.js';
import { isNone, type Request } from './slots.js';

export interface Renderer {
  checkpoint: Checkpoint | undefined;
  /** Empty for the built-in graph. */
  name: string;
  /** Undefined too when the library lacks the one that is named. */
  workflow: (Workflow & { own: OwnSettings }) | undefined;
}

/** The checkpoint and the workflow, which decide each other: the preset's workflow, else the checkpoint's. */
export function resolveRenderer(request: Request, resolution: Resolution): Renderer {
  const { catalogue } = resolution.context;
  function find(name: string): Omit<Renderer, 'checkpoint'> {
    const found = name ? catalogue.workflow(name) : undefined;
    return { name, workflow: found && { ...found, own: ownSettingsOf(found.graph, found.output) } };
  }

  const ofPreset = find(textOf(request.preset?.data.workflow));
  const { workflow } = ofPreset;
  if (workflow && !takesCheckpoint(workflow.graph, workflow.own, request)) {
    const file = workflow.own.checkpoint && withForwardSlashes(workflow.own.checkpoint);
    return { ...ofPreset, checkpoint: file ? { file, entry: catalogue.find('checkpoint', file) } : undefined };
  }
  const checkpoint = resolveCheckpoint(request, resolution);
  return { ...(ofPreset.name ? ofPreset : find(textOf(checkpoint?.entry?.data.workflow))), checkpoint };
}

/** Puts the workflow into a plan, and warns of each choice that it has no place for. */
export function withWorkflow(plan: RenderPlan, request: Request, { checkpoint, name, workflow }: Renderer): RenderPlan {
  if (!name) return plan;
  // Its prompts can still be previewed. Queueing refuses it.
  if (!workflow) return { ...plan, workflow: name, warnings: [...plan.warnings, phrase('workflow.unknown', { name })] };
  const { own } = workflow;
  const choices = choicesOf(request, checkpoint?.entry);
  const { customWorkflow, unbound } = bindWorkflow(workflow.graph, workflow.output, choices);
  const dropsLoras = plan.loras.length > 0 && !customWorkflow.bindings.model;
  const differs = (setting: keyof Choices): boolean =>
    setting === 'size' ? plan.width !== own.width || plan.height !== own.height : plan[setting] !== own[setting];
  const ignored = unbound.filter((setting) => choices[setting] && differs(setting));
  const kept = ignored.flatMap((setting) => (setting === 'size' || !own[setting] ? [] : [[setting, own[setting]]]));
  return {
    ...plan,
    ...Object.fromEntries(kept),
    ...(unbound.includes('checkpoint') && { checkpoint: null }),
    ...(dropsLoras && { loras: [], cycled: undefined }),
    workflow: name,
    customWorkflow,
    warnings: [
      ...plan.warnings,
      ...[...ignored, ...(dropsLoras ? ['lora'] : [])].map((setting) => phrase('workflow.ignores', { name, setting })),
    ],
  };
}

function takesCheckpoint(graph: Graph, own: OwnSettings, request: Request): boolean {
  return hasPlaceholder(graph, 'CHECKPOINT') || (own.checkpoint !== undefined && namesCheckpoint(request));
}

function namesCheckpoint({ selection, preset }: Request): boolean {
  const named = selection.checkpoint ?? preset?.data.checkpoint;
  return Boolean(named) && !isNone(textOf(named));
}

function choicesOf(request: Request, checkpoint: Entry | undefined): Choices {
  const { selection, preset } = request;
  const sources: Record<string, unknown>[] = [selection, preset?.data ?? {}, checkpoint?.data ?? {}];
  const isSet = (...keys: string[]): boolean => sources.some((source) => keys.some((key) => textOf(source[key])));
  const { sampler, scheduler } = chosenSampling(request, checkpoint);
  return {
    size: isSet('width', 'height', 'aspect'),
    steps: isSet('steps'),
    cfg: isSet('cfg'),
    sampler: sampler !== '',
    scheduler: scheduler !== '',
    checkpoint: namesCheckpoint(request),
  };
}
