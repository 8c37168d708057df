import type { ComponentChildren, VNode } from 'preact';
import { useContext, useId } from 'preact/hooks';
import { sentenceOf } from '../lib/api.js';
import { BrokenRules, ruleFor } from './form.js';

interface Labelled {
  label: string;
  /** Leaves the label to screen readers, as in a toolbar. */
  hideLabel?: boolean;
  hint?: ComponentChildren;
  error?: string;
  /** What is allowed, and probably not meant. */
  warning?: string;
  /** Its path in the request, so that a refusal is shown beside it. */
  name?: string;
}

interface ControlProps {
  id: string;
  'aria-describedby': string | undefined;
  'aria-invalid': boolean;
}

type Bound<T> = Labelled & { value: T; onChange(value: T): void; disabled?: boolean };

/** Labels a control of your own: spread what the child function is given onto it. */
export function Field(props: Labelled & { children(control: ControlProps): ComponentChildren }): VNode {
  const { label, hideLabel, hint, warning, name, children } = props;
  const id = useId();
  const rule = ruleFor(name, useContext(BrokenRules));
  const error = props.error ?? (rule && sentenceOf('This', rule));
  const note = error ?? warning ?? hint;
  return (
    <div class="field" data-name={name}>
      <label for={id} class={hideLabel ? 'unseen' : undefined}>
        {label}
      </label>
      {children({ id, 'aria-describedby': note ? `${id}-note` : undefined, 'aria-invalid': Boolean(error) })}
      {note && (
        <small id={`${id}-note`} class={error ? 'problem' : warning ? 'doubt' : 'muted'}>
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
  suggestions?: readonly Option<string>[];
}

export function TextField(props: TextFieldProps): VNode {
  const {
    label,
    hideLabel,
    hint,
    error,
    warning,
    name,
    onChange,
    rows,
    mono,
    type,
    min,
    max,
    step,
    suggestions,
    ...rest
  } = props;
  const onInput = (event: Event): void => onChange((event.currentTarget as HTMLInputElement).value);
  const shared = { autocomplete: 'off', ...rest, class: mono ? 'mono' : undefined, onInput };
  return (
    <Field {...{ label, hideLabel, hint, error, warning, name }}>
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
                {suggestions.map(labelled).map((each) => (
                  <option key={each.value} {...each} />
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

function labelled(option: Option<string>): { value: string; label: string } {
  return typeof option === 'string' ? { value: option, label: option } : option;
}

export function Select<T extends string>(props: Bound<T> & { options: readonly Option<T>[] }): VNode {
  const { value, onChange, options, disabled, ...field } = props;
  return (
    <Field {...field}>
      {(control) => (
        <select
          {...control}
          value={value}
          disabled={disabled}
          onChange={(event) => onChange(event.currentTarget.value as T)}
        >
          {options.map(labelled).map((option) => (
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
