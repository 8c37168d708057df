import { textOf } from '../../base/common/loose.js';
import { phrase } from '../../base/i18n/phrases.js';
import { bindWorkflow, type Choices } from '../../comfy/workflows/bind.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Family } from '../families/families.js';
import { namesCheckpoint } from './checkpoint.js';
import type { RenderPlan } from './plan.js';
import { chosenSampling } from './render-settings.js';
import type { Renderer } from './renderer.js';
import type { Request } from './slots.js';

/** Puts the workflow into a plan, and warns of each choice that it has no place for. */
export function withWorkflow(plan: RenderPlan, request: Request, renderer: Renderer, family?: Family): RenderPlan {
  const { checkpoint, name, workflow } = renderer;
  if (!name) return plan;
  // Its prompts can still be previewed. Queueing refuses it.
  if (!workflow) return { ...plan, workflow: name, warnings: [...plan.warnings, phrase('workflow.unknown', { name })] };
  const { own } = workflow;
  const choices = choicesOf(request, checkpoint?.entry);
  const { customWorkflow, unbound } = bindWorkflow(workflow, choices, { modelOnlyLoras: family?.modelOnlyLoras });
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
      ...(plan.subjects?.some(({ region }) => region) ? [phrase('workflow.noRegions', { name })] : []),
      ...[...ignored, ...(dropsLoras ? ['lora'] : [])].map((setting) => phrase('workflow.ignores', { name, setting })),
    ],
  };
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
