import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Select, TextField } from '../../../ui/index.js';
import type { Kind } from '../shapes.js';
import { isSame } from './data.js';
import { LoraField, ReferenceField } from './name-fields.js';
import { TagField } from './tag-field.js';

export interface ValueFieldProps {
  label: string;
  /** The schema's `x-field`, or `tags` for prompt text, `lora` for a LoRA and `list` for what is always a list. */
  type: string;
  value: unknown;
  refersTo?: Kind;
  /** Names that count beside the library's. */
  own?: string[];
  hint?: string;
  locked?: string;
  onChange(value: unknown): void;
}

const SWITCHES: Record<string, unknown> = { 'Not set': '', Yes: true, No: false, Random: 'random' };

export function ValueField(props: ValueFieldProps): VNode {
  const { label, type, value, onChange } = props;
  if (Array.isArray(value) && value.some((item) => typeof item === 'object' || String(item).includes('\n'))) {
    return (
      <TextField {...{ label, onChange }} disabled value={JSON.stringify(value)} hint="Change this in the JSON." />
    );
  }
  if (type !== 'flag' && type !== 'switch') return <TypedField {...props} />;
  const shown = Object.keys(SWITCHES).find((name) => SWITCHES[name] === (value ?? '')) ?? String(value);
  const options = new Set([...Object.keys(SWITCHES).slice(0, type === 'flag' ? 3 : 4), shown]);
  return <Select label={label} value={shown} options={[...options]} onChange={(name) => onChange(SWITCHES[name])} />;
}

function TypedField({ label, type, value, refersTo, own, hint, locked, onChange }: ValueFieldProps): VNode {
  // What was typed stays for as long as it means the value, so that "0." or a new line is not tidied away.
  const [typed, setTyped] = useState<{ text: string; value: unknown } | undefined>(undefined);
  const [wasList] = useState(Array.isArray(value));
  const isList = type === 'list' || Array.isArray(value) || (wasList && value === undefined);
  const isCurrent = typed && isSame(typed.value, value ?? (isList ? [] : ''));
  const text = isCurrent ? typed.text : [value ?? []].flat().join('\n');

  function change(given: string): void {
    const parsed = isList ? listFrom(given, value) : type === 'number' ? numberFrom(given) : given;
    setTyped({ text: given, value: parsed });
    onChange(parsed);
  }

  const shared = {
    label,
    value: text,
    onChange: change,
    hint: locked ?? hint ?? (isList ? 'One on each line.' : undefined),
  };
  if (type === 'tags') return <TagField {...shared} />;
  const rows = isList || text.includes('\n') ? Math.min(8, text.split('\n').length + 1) : undefined;
  if (refersTo) return <ReferenceField {...shared} {...{ rows, own }} kind={refersTo} />;
  if (rows) return <TextField {...shared} rows={rows} />;
  if (type === 'lora' || type === 'loras') return <LoraField {...shared} several={type === 'loras'} />;
  const error = type === 'number' && Number.isNaN(Number(text)) ? 'Write a number, like 2 or 0.8.' : undefined;
  return <TextField {...shared} error={error} disabled={Boolean(locked)} />;
}

function listFrom(text: string, old: unknown): unknown[] {
  const lines = text.split('\n').filter((line) => line.trim());
  return lines.map((line) => [old].flat().find((item) => item !== undefined && String(item) === line) ?? line.trim());
}

function numberFrom(text: string): number | string {
  return text.trim() && Number.isFinite(Number(text)) ? Number(text) : text;
}
