import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DraftView as Draft } from '../../../routes/authoring.js';
import type { TaskView } from '../../../task-view.js';
import { ApiError, api, path } from '../../lib/api.js';
import { hasEnded, useTask } from '../../lib/events.js';
import { useLoad, usePaged } from '../../lib/load.js';
import { navigate, useLeaveGuard } from '../../lib/router.js';
import {
  Await,
  Button,
  confirmAction,
  Dialog,
  Empty,
  Form,
  More,
  Page,
  Panel,
  Table,
  TaskProgress,
  TextField,
  Time,
  toast,
} from '../../ui/index.js';
import { SaveBar } from './entry/editing.js';
import { type Data, isSame, textOf } from './form/data.js';
import { EntryForm } from './form/entry-form.js';
import { LoraField } from './form/name-fields.js';
import { type KindInfo, type Named, pageOf } from './shapes.js';

type DraftRequest = Draft['request'];

const DRAFTS = '/api/v1/drafts';
const BACK = { href: '/library/drafts', label: 'Drafts' };

/** Undefined until it is known. */
export function useHasLlm(): boolean | undefined {
  return useLoad<{ has_llm: boolean }>(`${DRAFTS}?limit=1`).data?.has_llm;
}

export async function startDraft(request: DraftRequest): Promise<void> {
  navigate(path`/library/drafts/${(await api.post<TaskView>(DRAFTS, request)).id}`);
}

async function retryDraft(id: string, feedback = ''): Promise<void> {
  const task = await api.post<TaskView>(DRAFTS + path`/${id}/retry`, { feedback: feedback || null });
  navigate(path`/library/drafts/${task.id}`, { force: true, replace: true });
}

export function DraftDialog({ info, onClose }: { info: KindInfo; onClose(): void }): VNode {
  const [description, setDescription] = useState('');
  const [name, setName] = useState('');
  const [model, setModel] = useState('');
  const hasLlm = useHasLlm();
  const submit = (): Promise<void> =>
    startDraft({ kind: info.kind, description, name: name || undefined, model: model || undefined });
  return (
    <Dialog title={`Draft a new ${info.kind}`} onClose={onClose}>
      {hasLlm === false && (
        <p class="notice warn">
          No LLM is set up. Set <code>LLM_BASE_URL</code> and <code>LLM_MODEL</code>, then restart Troupe.
        </p>
      )}
      <Form action="Draft" onSubmit={submit} onCancel={onClose}>
        <TextField
          label="Description"
          name="description"
          rows={4}
          autofocus
          hint="Nothing enters the library until you approve it."
          value={description}
          onChange={setDescription}
        />
        <TextField label="Name" placeholder="The LLM chooses" value={name} onChange={setName} />
        {info.id_is_path && <TextField label="Checkpoint file" required value={model} onChange={setModel} />}
        {info.has_lora && <LoraField label="LoRA" placeholder="None" value={model} onChange={setModel} />}
      </Form>
    </Dialog>
  );
}

function nameOf({ entries }: Draft): string {
  const last = entries.at(-1);
  return textOf(last?.data[`${last.kind}_name`]) || 'Unnamed';
}

export function DraftList(): VNode {
  const drafts = usePaged<Draft>(DRAFTS);
  return (
    <Page title="Drafts" lead="Written by the LLM, and waiting for you." back={{ href: '/library', label: 'Library' }}>
      <Await of={drafts} empty={<Empty icon="edit" title="No draft is waiting" />}>
        {(rows) => (
          <Table
            label="Drafts"
            rows={rows}
            keyOf={({ id }) => id}
            columns={{
              Name: (draft) => <a href={path`/library/drafts/${draft.id}`}>{nameOf(draft)}</a>,
              Kind: ({ request }) => request.kind,
              Asked: ({ request }) => request.description,
              Written: ({ created_at }) => <Time at={created_at} />,
            }}
          />
        )}
      </Await>
      <More of={drafts} />
    </Page>
  );
}

export function DraftPage({ id, kinds }: { id: string; kinds: KindInfo[] }): VNode {
  const draft = useLoad<Draft>(DRAFTS + path`/${id}`);
  const task = useTask(id, draft.reload);
  if (draft.data) return <Review draft={draft.data} kinds={kinds} />;
  // The draft comes to exist when its task is done.
  const isUnwritten = task && task.status !== 'done' && draft.error instanceof ApiError;
  return (
    <Page title="Draft" back={BACK}>
      {isUnwritten || (task && draft.isLoading) ? (
        <>
          <TaskProgress task={task} label="Writing the draft" />
          {isUnwritten && hasEnded(task) && (
            <div>
              <Button kind="primary" icon="refresh" onClick={() => retryDraft(id)}>
                Try again
              </Button>
            </div>
          )}
        </>
      ) : (
        <Await of={draft}>{() => null}</Await>
      )}
    </Page>
  );
}

function Review({ draft, kinds }: { draft: Draft; kinds: KindInfo[] }): VNode {
  const url = DRAFTS + path`/${draft.id}`;
  const [entries, setEntries] = useState(draft.entries);
  const [feedback, setFeedback] = useState('');
  const isDirty = !isSame(entries, draft.entries);
  const leave = (to: string): void => navigate(to, { force: true, replace: true });
  useLeaveGuard(isDirty);

  async function approve(): Promise<void> {
    await api.put(url, { entries });
    const last = (await api.post<{ entries: Named[] }>(`${url}/approve`)).entries.at(-1);
    toast('Added to the library');
    leave(last ? pageOf(last) : '/library');
  }

  async function retry(): Promise<void> {
    if (isDirty) await api.put(url, { entries });
    await retryDraft(draft.id, feedback);
  }

  async function discard(): Promise<void> {
    if (!(await confirmAction({ title: 'Discard this draft?', text: 'It cannot be restored.', action: 'Discard' })))
      return;
    await api.delete(url);
    leave(BACK.href);
  }

  return (
    <Page title={`Draft: ${nameOf(draft)}`} lead={draft.request.description} back={BACK}>
      {draft.tags.fixed.length > 0 && (
        <p class="notice">Corrected tags: {draft.tags.fixed.map(({ from, to }) => `${from} → ${to}`).join(', ')}</p>
      )}
      {entries
        .map(({ kind, data }, at) => {
          const info = kinds.find((each) => each.kind === kind);
          const change = (next: Data): void => setEntries(entries.with(at, { kind, data: next }));
          return info && <EntryForm key={kind} info={info} data={data} onChange={change} />;
        })
        .reverse()}
      <Panel title="Not right yet?">
        <Form action="Write it again" onSubmit={retry}>
          <TextField label="What should change" rows={2} value={feedback} onChange={setFeedback} />
        </Form>
      </Panel>
      <SaveBar action="Approve" note="Not in the library yet" onSave={approve}>
        <Button onClick={discard}>Discard</Button>
      </SaveBar>
    </Page>
  );
}
