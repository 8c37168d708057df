import { UserError } from '../../base/common/errors.js';
import { isGguf } from '../../base/common/model-names.js';
import { nearNames, suggest } from '../../base/common/near-names.js';
import { phrase } from '../../base/i18n/phrases.js';
import { type Inventory, type Need, splitNeed } from '../../comfy/client/inventory.js';
import type { RenderPlan } from '../prompt/plan.js';
import { assertFitsWorkflow, customNeedsOf } from './custom-needs.js';
import { textEncoderLoader } from './load-models.js';
import { regionNeeds } from './regions.js';

/** What a server must have to render a plan. Face and hand passes are optional, so they are not listed. */
export function needsOf(plan: RenderPlan): Need[] {
  if (plan.customWorkflow) return customNeedsOf(plan, plan.customWorkflow);
  const encoders = plan.textEncoders?.files ?? [];
  const needs: (Need | false)[] = [
    `checkpoint:${plan.checkpoint}`,
    ...plan.loras.map(({ name }): Need => `LoRA:${name}`),
    plan.vae !== null && `VAE:${plan.vae}`,
    encoders.some(isGguf) && `node:${textEncoderLoader(encoders)}`,
    ...encoders.map((file): Need => `text encoder:${file}`),
    ...regionNeeds(plan),
    plan.controlNet !== undefined && `ControlNet:${plan.controlNet}`,
    `sampler:${plan.sampler}`,
    `scheduler:${plan.scheduler}`,
  ];
  return needs.filter((need) => need !== false);
}

/** Refuses a plan that none of the servers can render, saying what is missing. `everything` is their sum. */
export function assertRenderable(plan: RenderPlan, servers: readonly Inventory[], everything: Inventory): void {
  const { checkpoint, customWorkflow } = plan;
  if (customWorkflow) assertFitsWorkflow(plan, customWorkflow, everything);
  else if (plan.workflow) throw new UserError('unknown_entry', phrase('workflow.unknown', { name: plan.workflow }));
  else if (checkpoint === null) throw new UserError('unknown_model', phrase('needs.noCheckpoint'));

  const needs = needsOf(plan);
  const missing = needs.find((need) => !everything.has(need));
  if (missing) throw explainMissing(missing, everything);
  if (!servers.some((server) => needs.every((need) => server.has(need)))) {
    const key = customWorkflow ? 'workflow.noSingleServer' : 'needs.noSingleServer';
    throw new UserError('unknown_model', phrase(key, { name: plan.workflow ?? '' }));
  }
  const isBare = everything.locate(`checkpoint:${checkpoint}`)?.list !== 'checkpoints';
  if (isBare && !customWorkflow && !(plan.textEncoders && plan.vae)) {
    throw new UserError('invalid_request', phrase('needs.bareModel', { checkpoint: checkpoint ?? '' }));
  }
}

function explainMissing(need: Need, everything: Inventory): UserError {
  const [category, name] = splitNeed(need);
  if (category === 'node') return new UserError('missing_node', phrase('needs.node', { name }));
  const suggestion = suggest(nearNames(name, everything.names(category)));
  return new UserError('unknown_model', phrase('needs.model', { category, name, suggestion }));
}
