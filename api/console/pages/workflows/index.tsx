import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { RouteView, WorkflowView } from '../../../routes/workflows.js';
import { api, messageOf, path, withQuery } from '../../lib/api.js';
import { type Paged, usePaged } from '../../lib/load.js';
import { useQuery } from '../../lib/router.js';
import { Await, Checkbox, DropZone, Empty, FileButton, Page, Panel, Table, toast } from '../../ui/index.js';
import { SwitchFilter, TextFilter } from '../gallery/parts/index.js';
import { ModelReadiness, WorkflowReadiness } from './readiness.js';
import { TryButton } from './try-button.js';

const WORKFLOWS = '/api/v1/workflows';
const SOURCES = { library: 'In the library', template: "ComfyUI's template", saved: 'Saved in ComfyUI' };
const PURPOSES: Record<NonNullable<WorkflowView['purpose']>, string> = {
  draw: 'Draws from words',
  edit: 'Changes a picture',
  extend: 'Extends a picture',
  control: 'Follows a pose or an outline',
  animate: 'Animates a picture',
  video: 'Makes a clip from words',
  cutout: 'Cuts out',
  upscale: 'Upscales',
};

export default function WorkflowsPage(): VNode {
  const [{ q = '', all }] = useQuery();
  const models = usePaged<RouteView>(`${WORKFLOWS}/models`);
  const workflows = usePaged<WorkflowView>(`${WORKFLOWS}?limit=200`);
  // The search has to see every page.
  useEffect(() => void (workflows.error || workflows.more()), [workflows.data?.length, workflows.isLoading]);
  const isSought = (...texts: (string | null)[]): boolean =>
    texts.join('\n').toLowerCase().includes(q.trim().toLowerCase());
  const shownModels = models.data?.filter(({ file, label, family }) => isSought(file, label, family));
  const shownWorkflows = workflows.data?.filter(
    ({ ready, near, name, title, family }) => (all || ready || near) && isSought(name, title, family),
  );

  function reload(): void {
    models.reload();
    workflows.reload();
  }

  return (
    <Page
      title="What this server can do"
      lead="The models and workflows that your ComfyUI has, and what each one lacks."
    >
      <Adder onAdded={reload} />
      <search class="toolbar">
        <TextFilter name="q" type="search" label="Search" />
        <SwitchFilter name="all" label="Also templates whose model you lack" />
      </search>
      <Models list={{ ...models, data: shownModels }} />
      <Workflows
        list={{ ...workflows, data: shownWorkflows }}
        onChange={models.reload}
        onSwitch={(changed) =>
          workflows.set((workflows.data ?? []).map((each) => (each.id === changed.id ? changed : each)))
        }
      />
    </Page>
  );
}

function Adder({ onAdded }: { onAdded(): void }): VNode {
  const [isBusy, setBusy] = useState(false);
  const [notes, setNotes] = useState<{ text: string; tone: string }[]>([]);

  async function add(files: File[]): Promise<void> {
    setBusy(true);
    const told: typeof notes = [];
    for (const file of files) {
      try {
        const { name, ready, problem } = await api.post<WorkflowView>(withQuery(WORKFLOWS, { name: file.name }), file);
        const standing = ready ? 'It is ready.' : (problem ?? 'The list below says what it lacks.');
        told.push({ text: `Added ${name}. ${standing}`, tone: ready ? 'good' : 'warn' });
      } catch (error) {
        told.push({ text: `${file.name}: ${messageOf(error)}`, tone: 'bad' });
      }
    }
    setNotes(told);
    setBusy(false);
    onAdded();
  }

  return (
    <>
      <DropZone onFiles={add}>
        <p class="muted">Drop a workflow, or a PNG that ComfyUI made, anywhere on this page.</p>
        <FileButton multiple icon="upload" accept=".json,.png" busy={isBusy} onFiles={add}>
          Choose files
        </FileButton>
      </DropZone>
      {notes.map(({ text, tone }) => (
        <p key={text} class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
          {text}
        </p>
      ))}
    </>
  );
}

function Models({ list }: { list: Paged<RouteView> }): VNode {
  const purposeOf = ({ draws, workflow }: RouteView): string | null | undefined =>
    draws ? PURPOSES.draw : workflow?.purpose && PURPOSES[workflow.purpose];
  return (
    <Panel title="Models">
      <Await
        of={list}
        empty={
          <Empty icon="cube" title="No model here">
            Start ComfyUI, and put a model into its folders.
          </Empty>
        }
      >
        {(rows) => (
          <Table
            label="Models"
            rows={rows}
            keyOf={({ file }) => file}
            columns={{
              Model: ({ label, file }) => <Named name={label} note={file} />,
              Family: ({ family }) => family ?? 'Unknown',
              Purpose: purposeOf,
              'Runs on': ({ draws, workflow }) => workflow?.title ?? (draws && "Troupe's own graph"),
              State: (model) => <ModelReadiness model={model} />,
              Actions: ({ draws, file, label }) => draws && <TryButton name={label} selection={{ checkpoint: file }} />,
            }}
          />
        )}
      </Await>
    </Panel>
  );
}

function Workflows(props: {
  list: Paged<WorkflowView>;
  onSwitch(changed: WorkflowView): void;
  onChange(): void;
}): VNode {
  const { list, onSwitch, onChange } = props;

  async function turn(workflow: WorkflowView, enabled: boolean): Promise<void> {
    onSwitch({ ...workflow, enabled });
    await api.patch(WORKFLOWS + path`/${workflow.id}`, { enabled }).catch((error: unknown) => {
      toast(messageOf(error), 'bad');
      list.reload();
    });
    onChange();
  }

  function trial({ id, title, ready, enabled, purpose }: WorkflowView): VNode | null {
    if (!ready || !enabled) return null;
    if (purpose === 'draw' || purpose === 'video') return <TryButton name={title} selection={{ workflow: id }} />;
    return (
      <a
        class="button small"
        href={withQuery('/generate', { workflow: id })}
        aria-label={`Try with a picture: ${title}`}
      >
        Try with a picture
      </a>
    );
  }

  return (
    <Panel title="Workflows">
      <Await of={list} empty={<Empty icon="flow" title="No workflow here" />}>
        {(rows) => (
          <Table
            label="Workflows"
            rows={rows}
            keyOf={({ id }) => id}
            columns={{
              Workflow: ({ title, source }) => <Named name={title} note={SOURCES[source]} />,
              Family: ({ family }) => family,
              Purpose: ({ purpose }) => purpose && PURPOSES[purpose],
              State: (workflow) => <WorkflowReadiness workflow={workflow} />,
              On: (workflow) => (
                <Checkbox
                  hideLabel
                  label={`Offer ${workflow.title}`}
                  value={workflow.enabled}
                  onChange={(isOn) => turn(workflow, isOn)}
                />
              ),
              Actions: trial,
            }}
          />
        )}
      </Await>
    </Panel>
  );
}

function Named({ name, note }: { name: string; note: string }): VNode {
  return (
    <>
      <p>{name}</p>
      <small class="muted">{note}</small>
    </>
  );
}
