import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog } from './dialog.js';
import { TextField } from './fields.js';
import { Form } from './form.js';

interface NameDialogProps {
  title: string;
  action: string;
  label?: string;
  hint?: string;
  initial?: string;
  onSubmit(name: string): Promise<unknown>;
  onClose(): void;
}

/** Asks for one line of text. */
export function NameDialog({
  title,
  action,
  label = 'Name',
  hint,
  initial = '',
  onSubmit,
  onClose,
}: NameDialogProps): VNode {
  const [name, setName] = useState(initial);
  return (
    <Dialog title={title} onClose={onClose}>
      <Form action={action} onSubmit={() => onSubmit(name.trim()).then(onClose)} onCancel={onClose}>
        <TextField {...{ label, hint }} name="name" required autofocus value={name} onChange={setName} />
      </Form>
    </Dialog>
  );
}
