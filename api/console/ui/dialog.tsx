import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { useAddress } from '../lib/router.js';
import { Store, useStore } from '../lib/store.js';
import { Button } from './button.js';

export interface DialogProps {
  title: string;
  children: ComponentChildren;
  wide?: boolean;
  onClose(): void;
}

/** Open for as long as it is rendered. The browser traps the focus, and gives it back afterwards. */
export function Dialog({ title, children, wide, onClose }: DialogProps): VNode {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    return () => dialog?.close();
  }, []);

  function cancel(event: Event): void {
    // A file input's own `cancel` bubbles up to here.
    if (event.target !== element.current) return;
    event.preventDefault();
    close();
  }

  function close(): void {
    const isDirty = element.current?.querySelector('form[data-dirty]');
    if (!isDirty || confirm('Close without saving your changes?')) onClose();
  }

  return (
    <dialog ref={element} class={wide ? 'dialog wide' : 'dialog'} aria-labelledby={id} onCancel={cancel}>
      <div class="row between unwrapped">
        <h2 id={id}>{title}</h2>
        <Button kind="quiet" icon="close" label="Close" onClick={close} />
      </div>
      {children}
    </dialog>
  );
}

interface Question {
  title: string;
  text: string;
  /** The text of the button that goes ahead. */
  action: string;
  /** Further choices. */
  extra?: ComponentChildren;
}

const asked = new Store<(Question & { answer(yes: boolean): void }) | undefined>(undefined);

/** Asks before something that cannot be undone. */
export function confirmAction(question: Question): Promise<boolean> {
  return new Promise((resolve) => {
    const answer = (yes: boolean): void => {
      asked.set(undefined);
      resolve(yes);
    };
    asked.set({ ...question, answer });
  });
}

export function Confirmation(): VNode | null {
  const question = useStore(asked);
  // A question belongs to the page that asked it.
  const { pathname } = useAddress();
  useLayoutEffect(() => asked.value?.answer(false), [pathname]);
  if (!question) return null;
  return (
    <Dialog title={question.title} onClose={() => question.answer(false)}>
      <p>{question.text}</p>
      {question.extra}
      <div class="row end">
        <Button onClick={() => question.answer(false)}>Cancel</Button>
        <Button kind="danger" onClick={() => question.answer(true)}>
          {question.action}
        </Button>
      </div>
    </Dialog>
  );
}
