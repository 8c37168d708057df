import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../../lib/api.js';
import { words } from '../../../lib/format.js';
import { useQuery } from '../../../lib/router.js';
import { Button, Tabs, TextField } from '../../../ui/index.js';
import { type Data, parseEntry, printEntry } from '../form/data.js';
import { EntryForm } from '../form/entry-form.js';
import { FieldToggles } from '../form/field-toggles.js';
import type { KindInfo } from '../shapes.js';

export function useTabs(names: string[]): [string, VNode] {
  const [{ tab: asked = '' }] = useQuery();
  const tab = names.includes(asked) ? asked : 'form';
  const tabs = names.map((name) => ({
    href: `?tab=${name}`,
    label: name === 'json' ? 'JSON' : words(name),
    current: name === tab,
  }));
  return [tab, <Tabs key="tabs" label="Parts of the entry" tabs={tabs} />];
}

export function editingTabs({ sections }: KindInfo): string[] {
  return ['form', 'json', ...(Object.keys(sections).length > 0 ? ['fields'] : [])];
}

interface EditingProps {
  tab: string;
  info: KindInfo;
  text: string;
  saved?: Data;
  onChange(text: string): void;
}

/** The form, the raw JSON and the field toggles are views of one text. */
export function Editing({ tab, info, text, saved, onChange }: EditingProps): VNode {
  const { data, problem } = parseEntry(text);
  if (tab === 'json' || !data) {
    return <TextField label="JSON" mono rows={26} value={text} error={problem} onChange={onChange} />;
  }
  const View = tab === 'fields' ? FieldToggles : EntryForm;
  return <View {...{ info, data, saved }} onChange={(next) => onChange(printEntry(next))} />;
}

interface SaveBarProps {
  action: string;
  note: string;
  children?: ComponentChildren;
  disabled?: boolean;
  onSave(): Promise<unknown>;
}

/** Stays in view, answers Ctrl+S, and keeps a refusal on show while it is being mended. */
export function SaveBar({ action, note, children, disabled, onSave }: SaveBarProps): VNode {
  const [{ isBusy, error }, setState] = useState<{ isBusy?: boolean; error?: string }>({});
  const save = useRef(() => {});
  save.current = () => {
    if (isBusy || disabled) return;
    setState({ isBusy: true });
    onSave().then(
      () => setState({}),
      (failure) => setState({ error: messageOf(failure) }),
    );
  };
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      save.current();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  return (
    <div class={`library-save stack tight${disabled ? '' : ' due'}`}>
      {error && !disabled && (
        <p class="notice bad" role="alert">
          {error}
        </p>
      )}
      <div class="row between">
        <span class="muted">{note}</span>
        <span class="row">
          {children}
          <Button kind="primary" disabled={disabled} busy={isBusy} onClick={() => save.current()}>
            {action}
          </Button>
        </span>
      </div>
    </div>
  );
}
