import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { api, withQuery } from '../../../lib/api.js';
import { nameIn, useGuilds } from '../../../lib/guilds.js';
import { useLoad } from '../../../lib/load.js';
import { navigate } from '../../../lib/router.js';
import { Button, Checkbox, Dialog, Form, Select, TextField, toast } from '../../../ui/index.js';
import { Member } from '../../../ui/member.js';
import { followRename } from '../../generate/choices.js';
import { startDraft, useHasLlm } from '../drafts.js';
import {
  type Address,
  choiceOf,
  type Holders,
  type Kind,
  type KindInfo,
  type Named,
  pageOf,
  type Referrers,
  urlOf,
} from '../shapes.js';
import type { Editor } from './use-editor.js';

interface ActionProps {
  entry: Address;
  id: string;
  name: string;
  info: KindInfo;
  kinds: KindInfo[];
  editor: Editor;
}

type FormProps = ActionProps & { action: string; onClose(): void };

const FORMS = { Clone: Naming, Rename: Naming, Transfer, Delete };

export function EntryActions(props: ActionProps): VNode {
  const [action, setAction] = useState<keyof typeof FORMS | undefined>(undefined);
  const onClose = (): void => setAction(undefined);
  const Chosen = action && FORMS[action];
  const names = (Object.keys(FORMS) as (keyof typeof FORMS)[]).filter(
    (name) => name !== 'Transfer' || props.info.has_lora,
  );
  const open = (name: keyof typeof FORMS): void =>
    props.editor.isDirty ? toast('Save or discard your changes first.', 'bad') : setAction(name);
  return (
    <div class="library-buttons">
      {names.map((name) => (
        <Button key={name} small kind={name === 'Delete' ? 'danger' : 'plain'} onClick={() => open(name)}>
          {name}
        </Button>
      ))}
      {Chosen && (
        <Dialog title={`${action} ${props.name}`} onClose={onClose}>
          <Chosen {...props} {...{ action, onClose }} />
        </Dialog>
      )}
    </div>
  );
}

function Naming({ entry, info, editor, action, onClose, ...old }: FormProps): VNode {
  const isClone = action === 'Clone';
  const [name, setName] = useState(isClone ? `${old.name} copy` : old.name);
  const [id, setId] = useState(isClone ? '' : old.id);

  async function submit(): Promise<void> {
    const body = { name: name.trim() || null, id: !id.trim() || (!isClone && id === old.id) ? null : id };
    const result = await api.post<Named>(`${urlOf(entry)}/${action.toLowerCase()}`, body);
    if (!isClone) followRename(entry.kind, choiceOf({ ...entry, id: old.id }), choiceOf(result));
    toast(isClone ? 'Cloned' : 'Renamed');
    if (result.slug === entry.slug) await editor.refresh();
    onClose();
    navigate(pageOf(result), { replace: !isClone, force: true });
  }

  return (
    <Form action={action} onSubmit={submit} onCancel={onClose}>
      <TextField label="Name" name="name" autofocus value={name} onChange={setName} />
      <TextField
        label={info.id_is_path ? 'Path' : 'Id'}
        name="id"
        required={info.id_is_path}
        hint={isClone ? undefined : 'References in the library, the cover and the images follow.'}
        placeholder={info.id_is_path ? undefined : 'Made from the name'}
        value={id}
        onChange={setId}
      />
    </Form>
  );
}

function Transfer({ entry, kinds, onClose }: FormProps): VNode {
  const options = kinds.filter(({ kind, has_lora }) => has_lora && kind !== entry.kind).map(({ kind }) => kind);
  const [kind, setKind] = useState<Kind>(options[0] ?? entry.kind);
  const [isDrafted, setDrafted] = useState(false);
  const hasLlm = useHasLlm();

  async function submit(): Promise<void> {
    if (isDrafted) return startDraft({ kind, transfer: entry });
    navigate(pageOf(await api.post<Named>(`${urlOf(entry)}/transfer`, { kind })), { replace: true });
    toast('Transferred');
  }

  return (
    <Form action="Transfer" onSubmit={submit} onCancel={onClose}>
      <p>Its LoRA, tags, cover and images move with it. Its text stays in the file, but the new kind reads its own.</p>
      <Select<Kind> label="New kind" value={kind} options={options} onChange={setKind} />
      {hasLlm && <Checkbox label="Have the LLM draft the new text first" value={isDrafted} onChange={setDrafted} />}
      <Dangling entry={entry} />
    </Form>
  );
}

function Delete({ entry, name, editor, onClose }: FormProps): VNode {
  async function submit(): Promise<void> {
    const headers = { 'if-match': editor.saved.etag };
    const { trash_id } = await api.delete<{ trash_id: string }>(urlOf(entry), undefined, { headers }).catch(show);
    navigate(withQuery(`/library/${entry.kind}s`, { deleted: trash_id }), { replace: true });
  }

  /** After a refusal the page has the newest version, so that a second try deletes what was seen. */
  async function show(error: unknown): Promise<never> {
    await editor.refresh();
    throw error;
  }

  return (
    <Form action="Move to the trash" onSubmit={submit} onCancel={onClose}>
      <p>{name} can be restored from the trash. Its cover and images are kept.</p>
      <Dangling entry={entry} withHolders />
    </Form>
  );
}

function Holder({ type, id }: Holders[number]): VNode {
  const guilds = useGuilds();
  if (type === 'server') return <>the settings of {nameIn(guilds, id)}</>;
  if (type === 'schedule') return <a href="/schedules">a schedule</a>;
  if (type === 'pool') return <>the pool {id}</>;
  return (
    <>
      {type === 'preferences' ? 'the defaults' : 'a preset'} of <Member id={id} />
    </>
  );
}

function Dangling({ entry, withHolders }: { entry: Address; withHolders?: boolean }): VNode | null {
  const { data } = useLoad<{ referrers: Referrers; holders: Holders }>(`${urlOf(entry)}/referrers`);
  const holders = withHolders ? (data?.holders ?? []) : [];
  const all = [
    ...(data?.referrers ?? []).map(({ name }) => name),
    ...holders.map((holder) => <Holder key={holder.type + holder.id} {...holder} />),
  ];
  if (all.length === 0) return null;
  const names = all.slice(0, 10);
  if (all.length > names.length) names.push(`${all.length - names.length} more`);
  return (
    <p class="notice warn">
      These name it, and will no longer find it: {names.flatMap((name, at) => (at > 0 ? [', ', name] : name))}.
    </p>
  );
}
