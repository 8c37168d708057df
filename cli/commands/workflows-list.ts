import { withCleanup } from '../../app/cleanup.js';
import type { Settings } from '../../core/base/settings/schema.js';
import type { WorkflowView } from '../../core/planning/workflows/view.js';
import { type JsonFlag, printable, report } from '../output.js';
import { reachInstance } from '../reach-instance.js';
import { lacksOf } from '../workflow-lines.js';

const PATH = '/api/v1/workflows';

export function listWorkflows(settings: Settings, flags: JsonFlag): Promise<void> {
  return withCleanup(async (cleanup) => {
    const { client } = await reachInstance(settings, cleanup);
    const items = await client.everyPage<WorkflowView>(PATH);
    const far = items.filter(({ ready, near }) => !ready && !near).length;
    report(flags, { items }, () =>
      [
        ...section(
          'Ready',
          items.filter(({ ready, enabled }) => ready && enabled),
        ),
        ...section(
          'Ready, but off until "troupe workflows enable NAME"',
          items.filter(({ ready, enabled }) => ready && !enabled),
        ),
        ...section(
          'Nearly ready',
          items.filter(({ near }) => near),
        ),
        ...(far > 0 ? [`${far} more templates are for models that no server has. --json lists what they need.`] : []),
        ...(items.length === 0 ? ['No workflows were found. Checkpoints render on the built-in graph.'] : []),
      ].map(printable),
    );
  });
}

export function switchWorkflow(settings: Settings, name: string, enabled: boolean, flags: JsonFlag): Promise<void> {
  return withCleanup(async (cleanup) => {
    const { client } = await reachInstance(settings, cleanup);
    const workflow = await client.json<WorkflowView>('PATCH', `${PATH}/${encodeURIComponent(name)}`, { enabled });
    const lacks = lacksOf(workflow).map((line) => `  ${line}`);
    report(flags, workflow, () => [`${workflow.id} is ${enabled ? 'on' : 'off'}.`, ...lacks].map(printable));
  });
}

function section(heading: string, workflows: WorkflowView[]): string[] {
  const lines = workflows.flatMap((workflow) => {
    const { purpose, source, name, title } = workflow;
    const about = `  ${(purpose ?? '-').padEnd(8)} ${source.padEnd(9)} ${name}${title === name ? '' : `  (${title})`}`;
    return [about, ...lacksOf(workflow).map((line) => `      ${line}`)];
  });
  return lines.length > 0 ? [`${heading}:`, ...lines, ''] : [];
}
