import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { NamedView } from '../../../routes/status.js';
import { nameIn } from '../../lib/guilds.js';
import { Button, IdField, Select, TextField, type TextFieldProps } from '../../ui/index.js';

type Parsed<T> = Omit<TextFieldProps, 'value' | 'onChange'> & { value: T; onChange(value: T): void };

/** Shows the text as typed for as long as it still means the value, so that "1." or a new line survives. */
function ParsedField<T>({
  parse,
  spell,
  value,
  onChange,
  ...field
}: Parsed<T> & { parse(text: string): T; spell(value: T): string }): VNode {
  const [typed, setTyped] = useState('');
  const change = (text: string): void => {
    setTyped(text);
    onChange(parse(text));
  };
  return <TextField {...field} value={spell(parse(typed)) === spell(value) ? typed : spell(value)} onChange={change} />;
}

export function NumberField(props: Parsed<number | null>): VNode {
  return (
    <ParsedField
      type="number"
      min={0}
      {...props}
      parse={(text) => (text === '' ? null : Number(text))}
      spell={(value) => String(value ?? '')}
    />
  );
}

export function LinesField(props: Parsed<string[]>): VNode {
  const parse = (text: string): string[] => text.split('\n').flatMap((line) => line.trim() || []);
  return <ParsedField rows={3} {...props} parse={parse} spell={(lines) => lines.join('\n')} />;
}

export function IdsField({ known, ...field }: Parsed<string[]> & { known: NamedView[] }): VNode {
  const { label, hint, name, value, onChange } = field;
  if (known.length === 0) return <LinesField {...field} placeholder="One Discord id on each line" />;
  const others = known.filter(({ id }) => !value.includes(id)).map((each) => ({ value: each.id, label: each.name }));
  return (
    <div class="stack tight">
      <Select
        {...{ label, hint, name }}
        options={[{ value: '', label: 'Add…' }, ...others]}
        value=""
        onChange={(id) => onChange([...value, id])}
      />
      <div class="row">
        {value.map((id) => (
          <Button
            key={id}
            small
            icon="close"
            label={`Remove ${nameIn(known, id)}`}
            onClick={() => onChange(value.filter((each) => each !== id))}
          >
            {nameIn(known, id)}
          </Button>
        ))}
      </div>
    </div>
  );
}

export function AddRole({ known, onAdd }: { known: NamedView[]; onAdd(id: string): void }): VNode {
  const [id, setId] = useState('');
  const add = (): void => {
    onAdd(id);
    setId('');
  };
  return (
    <div class="toolbar">
      <IdField label="Other values for a role" known={known} none="Choose" value={id} onChange={setId} />
      <Button disabled={!id} onClick={add}>
        Add the role
      </Button>
    </div>
  );
}
