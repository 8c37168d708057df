import { type Inventory, type Need, splitNeed } from '../comfy/inventory.js';
import { UserError } from '../common/errors.js';
import { didYouMean, nearNames } from '../common/near-names.js';
import type { RenderPlan } from '../prompt/plan.js';
import { isGguf, textEncoderLoader } from './load-models.js';

/** What a server must have to render a plan. Face and hand passes are optional, so they are not listed. */
export function needsOf(plan: RenderPlan): Need[] {
  const encoders = plan.textEncoders?.files ?? [];
  const needs: (Need | false)[] = [
    `checkpoint:${plan.checkpoint}`,
    ...plan.loras.map(({ name }): Need => `LoRA:${name}`),
    plan.vae !== null && `VAE:${plan.vae}`,
    encoders.some(isGguf) && `node:${textEncoderLoader(encoders)}`,
    ...encoders.map((file): Need => `text encoder:${file}`),
    `sampler:${plan.sampler}`,
    `scheduler:${plan.scheduler}`,
  ];
  return needs.filter((need) => need !== false);
}

/** Refuses a plan that none of the servers can render, saying what is missing. `everything` is their sum. */
export function assertRenderable(plan: RenderPlan, servers: readonly Inventory[], everything: Inventory): void {
  if (plan.checkpoint === null) {
    throw new UserError('unknown_model', 'ComfyUI has no checkpoint yet. Put one into its models/checkpoints folder.');
  }
  const needs = needsOf(plan);
  const missing = needs.find((need) => !everything.has(need));
  if (missing) throw explainMissing(missing, everything);
  if (!servers.some((server) => needs.every((need) => server.has(need)))) {
    throw new UserError(
      'unknown_model',
      'No single ComfyUI server has this checkpoint together with these LoRAs. Choose others, or copy the files over.',
    );
  }
  const isBare = everything.locate(`checkpoint:${plan.checkpoint}`)?.list !== 'checkpoints';
  if (isBare && !(plan.textEncoders && plan.vae)) {
    throw new UserError(
      'invalid_request',
      `"${plan.checkpoint}" is a bare diffusion model. Its checkpoint entry must name "text_encoders" and a "vae".`,
    );
  }
}

function explainMissing(need: Need, everything: Inventory): UserError {
  const [category, name] = splitNeed(need);
  if (category === 'node') {
    return new UserError('missing_node', `No ComfyUI server has the node "${name}". Install the pack that has it.`);
  }
  const suggestion = didYouMean(nearNames(name, everything.names(category)));
  return new UserError('unknown_model', `No ComfyUI server has the ${category} "${name}".${suggestion}`);
}
