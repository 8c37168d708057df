import type { WorkflowView } from '../core/planning/workflows/view.js';

/** What keeps a workflow from running, a line for each thing. */
export function lacksOf({ problem, missing }: WorkflowView): string[] {
  const lines = missing.map(({ type, name, folder, url }) => {
    if (type === 'node') return `lacks the node ${name}: update ComfyUI, or install the pack that has it`;
    return `lacks ${name}${folder ? ` in models/${folder}` : ''}${url ? `: ${url}` : ''}`;
  });
  return problem ? [problem] : lines;
}
