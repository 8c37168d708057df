import type { VNode } from 'preact';
import type { RouteView, WorkflowView } from '../../../routes/workflows.js';
import { Badge } from '../../ui/index.js';

export function WorkflowReadiness({ workflow }: { workflow: WorkflowView }): VNode {
  const { ready, enabled, problem, missing } = workflow;
  if (ready) return enabled ? <Badge tone="good">Ready</Badge> : <Badge>Switched off</Badge>;
  return (
    <div class="stack tight">
      <span>
        <Badge tone={problem ? 'bad' : 'warn'}>{problem ? 'Cannot run' : 'Lacks something'}</Badge>
      </span>
      {problem && <small>{problem}</small>}
      {missing.map((lack) => (
        <Lack key={lack.type + lack.name} {...lack} />
      ))}
    </div>
  );
}

function Lack({ type, name, folder, url }: WorkflowView['missing'][number]): VNode {
  return (
    <small>
      {type === 'node' ? 'Install the node ' : 'Put '}
      <code>{name}</code>
      {type === 'file' && ` into models/${folder ?? ''}`}.{' '}
      {url?.startsWith('https://') && (
        <a href={url} target="_blank" rel="noreferrer" aria-label={`Download ${name}`}>
          Download
        </a>
      )}
    </small>
  );
}

export function ModelReadiness({ model: { draws, workflow } }: { model: RouteView }): VNode {
  if (draws) return <Badge tone="good">Ready</Badge>;
  if (workflow) return <WorkflowReadiness workflow={workflow} />;
  return (
    <>
      <Badge tone="warn">Nothing loads it</Badge> <small>Update ComfyUI, or drop a workflow for it here.</small>
    </>
  );
}
