import { LIST_NAMES } from '../../../core/comfy/client/capabilities.js';
import { Inventory } from '../../../core/comfy/client/inventory.js';
import { createCatalogue } from '../../../core/library/entries/catalogue.js';
import { loadContentRules } from '../../../core/planning/policy/content-rules.js';
import { KnownWorkflows } from '../../../core/planning/workflows/known-workflows.js';
import { createPlanner } from '../../../core/rendering/generation/planner.js';

const rules = loadContentRules();

/** A planner with an empty library, for one server that has these workflows and only these files, by folder. */
export function plannerFor(workflows, files, switches = {}) {
  const { checkpoints, diffusion_models, loras, vae, text_encoders, upscale_models, ...others } = files;
  const { classes } = workflows.definitions;
  const choices = (name) => classes.KSampler.inputs.find((input) => input.name === name).options;
  const lists = {
    checkpoints,
    diffusionModels: diffusion_models,
    loras,
    vaes: [...(vae ?? []), 'pixel_space'],
    textEncoders: text_encoders,
    upscalers: upscale_models,
    otherModels: [...Object.values(others).flat(), ...(text_encoders ?? [])],
    samplers: choices('sampler_name'),
    schedulers: choices('scheduler'),
    nodes: Object.keys(classes),
  };
  const inventory = new Inventory(Object.fromEntries(LIST_NAMES.map((list) => [list, lists[list] ?? []])));
  const servers = [{ inventory, workflows, online: true }];
  const catalogue = createCatalogue();
  const known = new KnownWorkflows({ catalogue, servers, switches });
  const names = { checkpoints: inventory.names('checkpoint'), loras: inventory.names('LoRA') };
  const planner = createPlanner({
    catalogue: () => catalogue,
    models: () => ({ lists: names, everything: inventory, perServer: [inventory], servers }),
    workflows: () => known,
    rules,
    settings: { TROUPE_ALLOW_ADULT: false },
  });
  return { planner, inventory, known };
}
