import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf, withQuery } from '../../lib/api.js';
import { useDebounced, usePaged } from '../../lib/load.js';
import { Await, Button, Dialog, Empty, More, TextField, toast } from '../../ui/index.js';
import { filesWithoutEntry, useCheckpointModels } from './server-checkpoints.js';
import { type Address, coverOf, type Item, type Kind, LIBRARY } from './shapes.js';
import './picker.css';

interface PickProps {
  kind: Kind;
  onPick(item: Item): unknown;
  /** With this, the servers' checkpoints that have no entry are offered too. */
  onPickFile?(file: string): unknown;
}

export function Thumb({
  entry,
  name,
  dimmed,
}: {
  entry: Address & Partial<Item>;
  name: string;
  dimmed?: boolean;
}): VNode {
  // Without a version, it asks anew each time that it is shown.
  const [shownAt] = useState(Date.now);
  const [isMissing, setMissing] = useState(false);
  return (
    <span class={`card-picture${dimmed ? ' dimmed' : ''}`} data-initial={[...name][0]} aria-hidden="true">
      {!isMissing && (
        <img
          loading="lazy"
          src={coverOf(entry, 256, 'cover_version' in entry ? entry.cover_version : shownAt)}
          alt=""
          onError={() => setMissing(true)}
        />
      )}
    </span>
  );
}

/** A button that opens a searchable grid of one kind. */
export function PickButton(props: PickProps & { label?: string; children: ComponentChildren }): VNode {
  const { onPick, onPickFile } = props;
  const [isOpen, setOpen] = useState(false);

  async function pick(take: () => unknown): Promise<void> {
    try {
      await take();
      setOpen(false);
    } catch (error) {
      toast(messageOf(error), 'bad');
    }
  }

  return (
    <>
      <Button small label={props.label} onClick={() => setOpen(true)}>
        {props.children}
      </Button>
      {isOpen && (
        <Dialog wide title={`Choose from the ${props.kind}s`} onClose={() => setOpen(false)}>
          <Choices
            kind={props.kind}
            onPick={(item) => pick(() => onPick(item))}
            onPickFile={onPickFile && ((file) => pick(() => onPickFile(file)))}
          />
        </Dialog>
      )}
    </>
  );
}

function Choices({ kind, onPick, onPickFile }: PickProps): VNode {
  const [text, setText] = useState('');
  const query = useDebounced(text);
  const list = usePaged<Item>(withQuery(`${LIBRARY}/${kind}s`, { query }));
  const models = useCheckpointModels(onPickFile && query);
  const files = filesWithoutEntry(models, list.data?.map(({ id }) => id) ?? []);
  const lists = [list, ...models];
  const together = {
    data: lists.every(({ data, error }) => data || error) ? list.data : undefined,
    error: lists.find(({ error }) => error)?.error,
    reload(): void {
      for (const each of lists) each.reload();
    },
  };
  const nothing = <Empty icon="search" title={text ? 'Nothing matches' : `No ${kind}s yet`} />;
  return (
    <div class="library-picker stack">
      <TextField
        label="Search"
        hideLabel
        type="search"
        placeholder="Search"
        autofocus
        value={text}
        onChange={setText}
      />
      <Await of={together} empty={files.length === 0 && nothing}>
        {(items) => (
          <div class="card-grid">
            {items.map((item) => (
              <button key={item.id} type="button" class="card" onClick={() => onPick(item)}>
                <Thumb entry={item} name={item.name} dimmed={!item.has_cover} />
                <span class="card-title">{item.name}</span>
              </button>
            ))}
            {files.map((file) => (
              <button key={`file:${file}`} type="button" class="card" title={file} onClick={() => onPickFile?.(file)}>
                <span class="card-picture" data-initial={[...file][0]} aria-hidden="true" />
                <span class="card-title">{file}</span>
              </button>
            ))}
          </div>
        )}
      </Await>
      <More<unknown> of={lists.find(({ hasMore }) => hasMore) ?? list} />
    </div>
  );
}
