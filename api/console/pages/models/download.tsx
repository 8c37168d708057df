import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SourceBody } from '../../../routes/civitai.js';
import { Dialog, Form, TextField } from '../../ui/index.js';
import { splitList, useTaskStarter } from '../gallery/parts/index.js';

/** The shortest hash has ten digits, which no version id has. */
export function sourceOf(text: string): SourceBody {
  if (/^\d{1,9}$/.test(text)) return { version_id: Number(text) };
  return /^[\da-f]+$/i.test(text) ? { hash: text } : { url: text };
}

export function DownloadDialog({ roots, onClose }: { roots: string[]; onClose(): void }): VNode {
  const [sources, setSources] = useState('');
  const [folder, setFolder] = useState('');
  const [root, setRoot] = useState('');
  const start = useTaskStarter();

  async function download(): Promise<void> {
    const destination = { folder: folder.trim() || undefined, root: root.trim() || undefined };
    await start('/api/v1/models/download', { sources: splitList(sources, '\n').map(sourceOf), ...destination });
    onClose();
  }

  return (
    <Dialog title="Download from Civitai" onClose={onClose}>
      <Form action="Start the download" onSubmit={download} onCancel={onClose}>
        <TextField
          required
          autofocus
          mono
          rows={4}
          label="Models"
          name="sources"
          hint="One a line: a model's page, a download link, an AIR, a version id or a hash."
          value={sources}
          onChange={setSources}
        />
        <TextField label="Folder" name="folder" hint="Optional, inside the root." value={folder} onChange={setFolder} />
        <TextField
          label="Root"
          hint="Optional. Without it, the first root of each model's type."
          suggestions={roots}
          value={root}
          onChange={setRoot}
        />
      </Form>
    </Dialog>
  );
}
