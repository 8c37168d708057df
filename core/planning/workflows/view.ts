import { z } from 'zod';
import { PURPOSES } from '../../comfy/workflows/workflow.js';
import type { KnownWorkflows } from './known-workflows.js';
import type { ListedWorkflow } from './listing.js';

export const workflowSchema = z.object({
  id: z.string(),
  name: z.string().describe("A template's name in the server's index, or a file's path"),
  title: z.string(),
  source: z.enum(['library', 'template', 'saved']),
  purpose: z.enum(PURPOSES).nullable().describe('Null when it cannot be converted'),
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

export function workflowView(workflow: ListedWorkflow): WorkflowView {
  const { copies: _, models, ...shown } = workflow;
  const near = !shown.ready && (shown.source !== 'template' || models.length > 0);
  return { ...shown, near, models: [...new Set(models.map(({ file }) => file))] };
}

/** What is ready first, then the near misses. */
export function workflowViews({ all }: KnownWorkflows): WorkflowView[] {
  return all.map(workflowView).sort((a, b) => Number(b.ready) - Number(a.ready) || Number(b.near) - Number(a.near));
}
