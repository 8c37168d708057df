import { type ComponentChildren, createContext, type VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf, rulesOf } from '../lib/api.js';
import { useLeaveGuard } from '../lib/router.js';
import { Button } from './button.js';
import { clearToasts } from './toast.js';

type Rules = Record<string, string>;

/** What the last refusal said of each field. */
export const BrokenRules = createContext<Rules>({});

export function ruleFor(name: string | undefined, rules: Rules): string | undefined {
  return Object.entries(rules).find(([path]) => name && `${path}.`.startsWith(`${name}.`))?.[1];
}

export interface FormProps {
  children: ComponentChildren;
  /** The text of the submit button. */
  action: string;
  /** A failure is shown in the form, and what was typed stays. */
  onSubmit(): Promise<unknown>;
  onCancel?(): void;
}

/** In a dialog, it also keeps what was typed from being closed away unasked. */
export function Form({ children, action, onSubmit, onCancel }: FormProps): VNode {
  const form = useRef<HTMLFormElement>(null);
  const [{ isBusy, failure }, setState] = useState<{ isBusy?: boolean; failure?: unknown }>({});
  const [isDirty, setDirty] = useState(false);
  const rules = rulesOf(failure);
  useLeaveGuard(isDirty && !isBusy);

  useEffect(() => {
    if (!failure) return;
    const field = form.current?.querySelector<HTMLElement>('[aria-invalid="true"]');
    field?.focus({ preventScroll: true });
    (field ?? form.current?.querySelector('.form-refusal'))?.scrollIntoView({ block: 'center' });
  }, [failure]);

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    setState({ isBusy: true });
    try {
      await onSubmit();
      setState({});
      setDirty(false);
    } catch (error) {
      clearToasts();
      setState({ failure: error });
    }
  }

  function explain(): string {
    const names = [...(form.current?.querySelectorAll<HTMLElement>('[data-name]') ?? [])].map(
      (each) => each.dataset.name,
    );
    const isMarked = ([path, rule]: [string, string]): boolean => names.some((name) => ruleFor(name, { [path]: rule }));
    const broken = Object.entries(rules);
    return broken.length > 0 && broken.every(isMarked) ? 'Nothing was saved. Mend what is marked.' : messageOf(failure);
  }

  return (
    <form
      class="stack"
      ref={form}
      data-dirty={isDirty || undefined}
      onSubmit={submit}
      onInput={() => setDirty(Boolean(form.current?.closest('dialog')))}
    >
      <BrokenRules.Provider value={rules}>{children}</BrokenRules.Provider>
      {failure !== undefined && (
        <p class="notice bad form-refusal" role="alert">
          {explain()}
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
