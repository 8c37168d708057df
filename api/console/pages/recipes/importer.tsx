import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { api, messageOf, withQuery } from '../../lib/api.js';
import { useLeaveGuard } from '../../lib/router.js';
import { DropZone, FileButton } from '../../ui/drop-zone.js';
import { Button, Dialog, Form, Progress, TextField, toast } from '../../ui/index.js';
import { splitList, useTaskStarter } from '../gallery/parts/index.js';

const IMPORT = '/api/v1/recipes/import';
const MAX_FILES = 1000;

export function Importer(): VNode {
  const [progress, setProgress] = useState<number | undefined>(undefined);
  const [problems, setProblems] = useState<string[]>([]);
  const [isLinking, setLinking] = useState(false);
  const start = useTaskStarter();
  useLeaveGuard(progress !== undefined);

  async function importFiles(files: File[]): Promise<void> {
    if (progress !== undefined) return toast('Wait until these files are uploaded, then add the others.', 'bad');
    if (files.length > MAX_FILES) return setProblems([`Import at most ${MAX_FILES} files at a time.`]);
    const uploads: string[] = [];
    setProblems([]);
    const note = (problem: string): void => setProblems((last) => [...last, problem]);
    for (const [at, file] of files.entries()) {
      setProgress(at / files.length);
      await api.post<{ id: string }>(withQuery('/api/v1/recipes/uploads', { name: file.name }), file).then(
        ({ id }) => uploads.push(id),
        (error: unknown) => note(`${file.name}: ${messageOf(error)}`),
      );
    }
    if (uploads.length > 0) await start(IMPORT, { uploads }).catch((error: unknown) => note(messageOf(error)));
    setProgress(undefined);
  }

  return (
    <>
      <DropZone onFiles={importFiles}>
        <p class="muted">
          Drop generated pictures or <code>.recipe.json</code> files anywhere on this page.
        </p>
        <div class="row centre">
          <FileButton
            multiple
            kind="primary"
            icon="upload"
            accept="image/*,.json"
            busy={progress !== undefined}
            onFiles={importFiles}
          >
            Choose files
          </FileButton>
          <Button onClick={() => setLinking(true)}>Import links</Button>
        </div>
        {progress !== undefined && <Progress value={progress} label="Uploading" />}
      </DropZone>
      {problems.length > 0 && (
        <div class="notice bad" role="alert">
          {problems.map((problem) => (
            <p key={problem}>{problem}</p>
          ))}
        </div>
      )}
      {isLinking && <LinksDialog onClose={() => setLinking(false)} />}
    </>
  );
}

function LinksDialog({ onClose }: { onClose(): void }): VNode {
  const [links, setLinks] = useState('');
  const start = useTaskStarter();
  return (
    <Dialog title="Import links" onClose={onClose}>
      <Form
        action="Import"
        onCancel={onClose}
        onSubmit={() => start(IMPORT, { urls: splitList(links, '\n') }).then(onClose)}
      >
        <TextField
          required
          autofocus
          mono
          rows={4}
          label="Links"
          name="urls"
          hint="One a line, each to a picture's own file."
          value={links}
          onChange={setLinks}
        />
      </Form>
    </Dialog>
  );
}
