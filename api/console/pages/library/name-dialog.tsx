import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog, Form, TextField } from '../../ui/index.js';

interface NameDialogProps {
  title: string;
  action: string;
  onSubmit(name: string): Promise<unknown>;
  onClose(): void;
}

export function NameDialog({ title, action, onSubmit, onClose }: NameDialogProps): VNode {
  const [name, setName] = useState('');
  return (
    <Dialog title={title} onClose={onClose}>
      <Form action={action} onSubmit={() => onSubmit(name.trim()).then(onClose)} onCancel={onClose}>
        <TextField label="Name" required autofocus value={name} onChange={setName} />
      </Form>
    </Dialog>
  );
}
