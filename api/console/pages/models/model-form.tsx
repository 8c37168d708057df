import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ModelView } from '../../../routes/models/view.js';
import { Checkbox, Form, TextField } from '../../ui/index.js';
import { changesTo, splitList } from '../gallery/parts/index.js';

interface ModelFormProps {
  model: ModelView;
  save(changes: Partial<ModelView>): Promise<void>;
  onCancel(): void;
}

export function ModelForm({ model, save, onCancel }: ModelFormProps): VNode {
  const [before] = useState(model);
  const [name, setName] = useState(model.display_name);
  const [triggers, setTriggers] = useState(model.triggers.join('\n'));
  const [tags, setTags] = useState(model.tags.join(', '));
  const [strength, setStrength] = useState(String(model.strength ?? ''));
  const [notes, setNotes] = useState(model.notes);
  const [excluded, setExcluded] = useState(model.excluded);
  const changes = changesTo(before, {
    display_name: name,
    triggers: splitList(triggers, '\n'),
    tags: splitList(tags),
    strength: strength === '' ? null : Number(strength),
    notes,
    excluded,
  });
  return (
    <Form action="Save" onSubmit={async () => (changes ? save(changes) : onCancel())} onCancel={onCancel}>
      <TextField required label="Name" value={name} onChange={setName} />
      <TextField rows={3} label="Triggers" hint="One a line." value={triggers} onChange={setTriggers} />
      <TextField label="Tags" hint="Separated by commas." value={tags} onChange={setTags} />
      <TextField type="number" min={-10} max={10} step="any" label="Strength" value={strength} onChange={setStrength} />
      <TextField rows={3} label="Notes" value={notes} onChange={setNotes} />
      <Checkbox label="Excluded" hint="Left out of searches." value={excluded} onChange={setExcluded} />
    </Form>
  );
}
