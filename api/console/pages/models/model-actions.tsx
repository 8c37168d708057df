import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ModelView } from '../../../routes/models/view.js';
import { api, path } from '../../lib/api.js';
import { count } from '../../lib/format.js';
import { Button, NameDialog, toast } from '../../ui/index.js';
import { showItem, useTaskStarter } from '../gallery/parts/index.js';
import { sourceOf } from './download.js';

/** What is seldom needed: linking by hand, looking for a newer version, and moving the file. */
export function ModelActions({ model, onMoved }: { model: ModelView; onMoved(): void }): VNode {
  const [asking, setAsking] = useState<'link' | 'move' | undefined>(undefined);
  const start = useTaskStarter();
  const onClose = (): void => setAsking(undefined);

  async function move(name: string): Promise<void> {
    const moved = await api.post<{ model: ModelView; entries: unknown[] }>(path`/api/v1/models/${model.id}/move`, {
      name,
    });
    toast(`Moved to ${moved.model.name}. ${count(moved.entries.length, 'entry', 'entries')} followed.`);
    showItem('/models', moved.model.id);
    onMoved();
  }

  return (
    <div class="row">
      <Button small onClick={() => setAsking('link')}>
        Link by hand
      </Button>
      {model.civitai_version_id !== null && (
        <Button small onClick={() => start('/api/v1/models/updates', { models: [model.id] })}>
          Check for updates
        </Button>
      )}
      {model.path !== null && (
        <Button small onClick={() => setAsking('move')}>
          Move or rename
        </Button>
      )}
      {asking === 'link' && (
        <NameDialog
          title="Link to Civitai"
          action="Link"
          label="Its page or version"
          hint="A model's page, an AIR or a version id. Its name, triggers and preview are taken from there."
          onSubmit={(text) => start('/api/v1/models/link', { model: model.id, ...sourceOf(text) })}
          onClose={onClose}
        />
      )}
      {asking === 'move' && (
        <NameDialog
          title="Move or rename"
          action="Move"
          label="Path"
          hint="Inside its root. The files beside it, and whatever names it, follow."
          initial={model.name}
          onSubmit={move}
          onClose={onClose}
        />
      )}
    </div>
  );
}
