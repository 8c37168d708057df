import { z } from 'zod';
import { textOf } from '../../base/common/loose.js';
import { PURPOSES } from '../../comfy/workflows/workflow.js';
import type { KnownWorkflows } from './known-workflows.js';
import type { ListedWorkflow } from './listing.js';

export const workflowSchema = z.object({
  id: z.string(),
  name: z.string().describe("A template's name in the server's index, or a file's path"),
  title: z.string(),
  source: z.enum(['library', 'template', 'saved']),
  purpose: z.enum(PURPOSES).nullable().describe('Null when it cannot be converted'),
  family: z.string().nullable().describe("Its model's"),
  ready: z.boolean().describe('Some server has all of its nodes and files'),
  enabled: z.boolean(),
  near: z.boolean().describe("It is not ready, but it is the operator's own, or a server has its model"),
  models: z.array(z.string()).describe("The servers' files that it can load as its model"),
  missing: z.array(
    z.object({
      type: z.enum(['node', 'file']),
      name: z.string(),
      folder: z.string().nullable().describe("Under ComfyUI's models folder"),
      url: z.string().nullable(),
    }),
  ),
  problem: z.string().nullable().describe('Why it cannot run whatever files are added'),
});

export type WorkflowView = z.infer<typeof workflowSchema>;

export const routeSchema = z.object({
  file: z.string().describe('As `checkpoint` takes it'),
  label: z.string(),
  family: z.string().nullable(),
  draws: z.boolean().describe('It gives a picture from words alone, as things stand'),
  workflow: workflowSchema
    .nullable()
    .describe('What it runs on. Null for the built-in graph, or when nothing loads it'),
});
export type RouteView = z.infer<typeof routeSchema>;

/** The servers' models, those that can draw first. */
export function routeViews(known: KnownWorkflows): RouteView[] {
  const views = known.choices
    .filter((choice) => !known.chosenBy(choice))
    .map((file) => {
      const draws = known.canDraw(file);
      const own = known.find(textOf(known.entryOf(file)?.data.workflow)) ?? known.forModel(file);
      const workflow = own ?? (draws ? undefined : known.loading(file));
      return {
        file,
        label: known.labelOf(file),
        family: known.familyOf(file)?.name ?? null,
        draws,
        workflow: workflow ? workflowView(workflow, known) : null,
      };
    });
  return views.sort((a, b) => Number(b.draws) - Number(a.draws));
}

export function workflowView(workflow: ListedWorkflow, known: KnownWorkflows): WorkflowView {
  const { copies, models, ...shown } = workflow;
  const model = models[0]?.file ?? copies[0].found.model;
  const family = (model && known.familyOf(model)?.name) || null;
  const near = !shown.ready && (shown.source !== 'template' || models.length > 0);
  return { ...shown, family, near, models: [...new Set(models.map(({ file }) => file))] };
}

/** What is ready first, then the near misses. */
export function workflowViews(known: KnownWorkflows): WorkflowView[] {
  return known.all
    .map((workflow) => workflowView(workflow, known))
    .sort((a, b) => Number(b.ready) - Number(a.ready) || Number(b.near) - Number(a.near));
}
