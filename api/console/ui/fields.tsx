import type { ComponentChildren, VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { messageOf } from '../lib/api.js';
import { Button } from './button.js';

interface Labelled {
  label: string;
  /** Leaves the label to screen readers, as in a toolbar. */
  hideLabel?: boolean;
  hint?: ComponentChildren;
  error?: string;
}

interface ControlProps {
  id: string;
  'aria-describedby': string | undefined;
  'aria-invalid': boolean;
}

type Bound<T> = Labelled & { value: T; onChange(value: T): void; disabled?: boolean };

/** Labels a control of your own: spread what the child function is given onto it. */
export function Field(props: Labelled & { children(control: ControlProps): ComponentChildren }): VNode {
  const { label, hideLabel, hint, error, children } = props;
  const id = useId();
  const note = error ?? hint;
  return (
    <div class="field">
      <label for={id} class={hideLabel ? 'unseen' : undefined}>
        {label}
      </label>
      {children({ id, 'aria-describedby': note ? `${id}-note` : undefined, 'aria-invalid': Boolean(error) })}
      {note && (
        <small id={`${id}-note`} class={error ? 'problem' : 'muted'}>
          {note}
        </small>
      )}
    </div>
  );
}

export interface TextFieldProps extends Bound<string> {
  type?: 'text' | 'search' | 'password' | 'number' | 'url' | 'date';
  /** Makes it a text area. */
  rows?: number;
  mono?: boolean;
  placeholder?: string;
  required?: boolean;
  autofocus?: boolean;
  autocomplete?: string;
  min?: number;
  max?: number;
  step?: number | 'any';
  suggestions?: readonly string[];
}

export function TextField(props: TextFieldProps): VNode {
  const { label, hideLabel, hint, error, onChange, rows, mono, type, min, max, step, suggestions, ...rest } = props;
  const onInput = (event: Event): void => onChange((event.currentTarget as HTMLInputElement).value);
  const shared = { autocomplete: 'off', ...rest, class: mono ? 'mono' : undefined, onInput };
  return (
    <Field {...{ label, hideLabel, hint, error }}>
      {(control) =>
        rows ? (
          <textarea {...control} {...shared} rows={rows} spellcheck={false} />
        ) : (
          <>
            <input
              {...control}
              {...shared}
              {...{ min, max, step }}
              type={type as 'text'}
              list={suggestions && `${control.id}-list`}
            />
            {suggestions && (
              <datalist id={`${control.id}-list`}>
                {suggestions.map((each) => (
                  <option key={each} value={each} />
                ))}
              </datalist>
            )}
          </>
        )
      }
    </Field>
  );
}

export type Option<T> = T | { value: T; label: string };

export function Select<T extends string>(props: Bound<T> & { options: readonly Option<T>[] }): VNode {
  const { value, onChange, options, disabled, ...labelled } = props;
  return (
    <Field {...labelled}>
      {(control) => (
        <select
          {...control}
          value={value}
          disabled={disabled}
          onChange={(event) => onChange(event.currentTarget.value as T)}
        >
          {options
            .map((option) => (typeof option === 'string' ? { value: option, label: option } : option))
            .map((option) => (
              <option key={option.value} value={option.value}>
                {option.label}
              </option>
            ))}
        </select>
      )}
    </Field>
  );
}

export function Checkbox({ label, hideLabel, hint, value, onChange, disabled }: Bound<boolean>): VNode {
  return (
    <label class="checkbox">
      <input
        type="checkbox"
        checked={value}
        disabled={disabled}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      <span class={hideLabel ? 'unseen' : undefined}>
        {label}
        {hint && <small class="muted">{hint}</small>}
      </span>
    </label>
  );
}

export interface FormProps {
  children: ComponentChildren;
  /** The text of the submit button. */
  action: string;
  /** A failure is shown in the form, and what was typed stays. */
  onSubmit(): Promise<unknown>;
  onCancel?(): void;
}

export function Form({ children, action, onSubmit, onCancel }: FormProps): VNode {
  const [{ isBusy, error }, setState] = useState<{ isBusy?: boolean; error?: string }>({});

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    setState({ isBusy: true });
    try {
      await onSubmit();
      setState({});
    } catch (failure) {
      setState({ error: messageOf(failure) });
    }
  }

  return (
    <form class="stack" onSubmit={submit}>
      {children}
      {error && (
        <p class="notice bad" role="alert">
          {error}
        </p>
      )}
      <div class="row end">
        {onCancel && <Button onClick={onCancel}>Cancel</Button>}
        <Button submit kind="primary" busy={isBusy}>
          {action}
        </Button>
      </div>
    </form>
  );
}
