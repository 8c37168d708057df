import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ModelView } from '../../../routes/models/view.js';
import { api, path } from '../../lib/api.js';
import { bytes, count } from '../../lib/format.js';
import { useLoad } from '../../lib/load.js';
import { Await, Button, Dialog } from '../../ui/index.js';
import { Facts, Part, Spread, showItem, TaskReport, useTaskStarter } from '../gallery/parts/index.js';
import { veilOf } from './maturity.js';
import { ModelActions } from './model-actions.js';
import { type ModelChanges, ModelForm } from './model-form.js';
import { plainDescription } from './plain-description.js';
import { ModelBadges, Triggers } from './summary.js';

type Described = ModelView & { description?: string | null };

export function ModelDialog({ id, blurFrom, onChange }: { id: string; blurFrom: string; onChange(): void }): VNode {
  const url = path`/api/v1/models/${id}`;
  const loaded = useLoad<Described>(url);
  const [isEditing, setEditing] = useState(false);
  const start = useTaskStarter();
  const title = loaded.data?.display_name ?? 'Model';

  function reload(): void {
    loaded.reload();
    onChange();
  }

  async function save(changes: ModelChanges): Promise<void> {
    loaded.set({ ...loaded.data, ...(await api.patch<ModelView>(url, changes)) });
    onChange();
  }

  return (
    <Dialog wide={Boolean(loaded.data?.preview)} title={title} onClose={() => showItem('/models')}>
      <Await of={loaded}>
        {(model) => (
          <Spread id={model.id} title={title} src={model.preview?.url} veil={veilOf(model, blurFrom)}>
            <div class="row">
              <Button pressed={model.favourite} onClick={() => save({ favourite: !model.favourite })}>
                Favourite
              </Button>
              <Button icon="edit" disabled={isEditing} onClick={() => setEditing(true)}>
                Edit
              </Button>
              <Button
                icon="search"
                onClick={() => start('/api/v1/models/identify', { models: [model.id], refresh: true })}
              >
                Identify
              </Button>
            </div>
            <ModelActions model={model} onMoved={reload} />
            <TaskReport onEnd={reload} />
            {isEditing ? (
              <ModelForm
                model={model}
                save={(changes) => save(changes).then(() => setEditing(false))}
                onCancel={() => setEditing(false)}
              />
            ) : (
              <About model={model} />
            )}
          </Spread>
        )}
      </Await>
    </Dialog>
  );
}

function About({ model }: { model: Described }): VNode {
  const { flags, licence } = model;
  const uses = count(model.uses, 'image');
  const filter = model.type === 'lora' ? 'lora' : 'checkpoint';
  const marks = [
    flags.poi && 'A real person',
    flags.minor && 'A minor',
    flags.sfw_only && 'Safe for work only',
    flags.nsfw && 'Adult',
  ];
  const facts = {
    File: model.name,
    Root: model.root,
    Size: model.size !== null && bytes(model.size),
    Servers: model.servers.join(', '),
    Strength: model.strength ?? model.strength_range?.join(' to '),
    Tags: model.tags.join(', '),
    'Used in': model.type !== 'embedding' && <a href={path`/gallery?${filter}=${model.name}`}>{uses}</a>,
    Civitai: model.civitai_version_id ? `Version ${model.civitai_version_id}` : 'Not identified',
    'Marked as': marks.filter(Boolean).join(', '),
    'Commercial use': licence.commercial_use && (licence.commercial_use.join(', ') || 'None'),
    Credit: licence.no_credit === false && 'Required',
    'SHA-256': model.sha256 && <small class="mono">{model.sha256}</small>,
  };
  const texts = { Notes: model.notes, Description: plainDescription(model.description ?? '') };
  return (
    <>
      <div class="row">
        <ModelBadges model={model} />
      </div>
      {model.broken && <p class="notice bad">{model.broken}</p>}
      {model.warning && <p class="notice warn">{model.warning}</p>}
      {model.triggers.length > 0 && (
        <Part title="Triggers">
          <Triggers words={model.triggers} />
        </Part>
      )}
      <Facts of={facts} />
      {Object.entries(texts).map(
        ([title, text]) =>
          text && (
            <Part key={title} title={title}>
              <p class="models-text">{text}</p>
            </Part>
          ),
      )}
    </>
  );
}
