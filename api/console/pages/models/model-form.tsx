import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ModelView } from '../../../routes/models/view.js';
import { Checkbox, Form, TextField } from '../../ui/index.js';
import { changesTo, splitList } from '../gallery/parts/index.js';

export type ModelChanges = Partial<ModelView & Record<'poi' | 'minor' | 'adult', boolean>>;

interface ModelFormProps {
  model: ModelView;
  save(changes: ModelChanges): Promise<void>;
  onCancel(): void;
}

export function ModelForm({ model, save, onCancel }: ModelFormProps): VNode {
  const { flags } = model;
  const [before] = useState({ ...model, poi: flags.poi, minor: flags.minor, adult: flags.nsfw });
  const [name, setName] = useState(model.display_name);
  const [triggers, setTriggers] = useState(model.triggers.join('\n'));
  const [tags, setTags] = useState(model.tags.join(', '));
  const [strength, setStrength] = useState(String(model.strength ?? ''));
  const [notes, setNotes] = useState(model.notes);
  const [excluded, setExcluded] = useState(model.excluded);
  const [poi, setPoi] = useState(flags.poi);
  const [minor, setMinor] = useState(flags.minor);
  const [adult, setAdult] = useState(flags.nsfw);
  const changes = changesTo(before, {
    display_name: name,
    triggers: splitList(triggers, '\n'),
    tags: splitList(tags),
    strength: strength === '' ? null : Number(strength),
    notes,
    excluded,
    poi,
    minor,
    adult,
  });
  return (
    <Form action="Save" onSubmit={async () => (changes ? save(changes) : onCancel())} onCancel={onCancel}>
      <TextField required label="Name" name="display_name" value={name} onChange={setName} />
      <TextField rows={3} label="Triggers" name="triggers" hint="One a line." value={triggers} onChange={setTriggers} />
      <TextField label="Tags" name="tags" hint="Separated by commas." value={tags} onChange={setTags} />
      <TextField type="number" min={-10} max={10} step="any" label="Strength" value={strength} onChange={setStrength} />
      <TextField rows={3} label="Notes" name="notes" value={notes} onChange={setNotes} />
      <Checkbox label="Excluded" hint="Left out of searches." value={excluded} onChange={setExcluded} />
      <Checkbox label="Shows a real person" hint="Never used for sexual content." value={poi} onChange={setPoi} />
      <Checkbox label="Shows a minor" hint="Never used for sexual content." value={minor} onChange={setMinor} />
      <Checkbox label="Adult" hint="Used only where adult content is allowed." value={adult} onChange={setAdult} />
    </Form>
  );
}
