import type { VNode } from 'preact';
import type { NamedView } from '../../routes/status.js';
import { Select, TextField } from './fields.js';

export interface IdFieldProps {
  label: string;
  name?: string;
  known: NamedView[];
  /** What the empty choice is called. */
  none: string;
  value: string;
  onChange(id: string): void;
}

/** A Discord server, channel or role: by name where the names are known, and otherwise by id. */
export function IdField({ known, none, ...field }: IdFieldProps): VNode {
  if (known.length === 0) {
    return <TextField {...field} placeholder="Its Discord id" onChange={(id) => field.onChange(id.trim())} />;
  }
  const options = [{ value: '', label: none }, ...known.map(({ id, name }) => ({ value: id, label: name }))];
  const isListed = options.some(({ value }) => value === field.value);
  return <Select {...field} options={isListed ? options : [...options, field.value]} />;
}
