import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf, withQuery } from '../../lib/api.js';
import { useDebounced, usePaged } from '../../lib/load.js';
import { Await, Button, Dialog, Empty, More, TextField, toast } from '../../ui/index.js';
import { type Address, coverOf, type Item, type Kind, LIBRARY } from './shapes.js';
import './picker.css';

interface PickProps {
  kind: Kind;
  onPick(item: Item): unknown;
}

export function Thumb({ entry, name, dimmed }: { entry: Address; name: string; dimmed?: boolean }): VNode {
  const [isMissing, setMissing] = useState(false);
  return (
    <span class={`card-picture${dimmed ? ' dimmed' : ''}`} data-initial={[...name][0]} aria-hidden="true">
      {!isMissing && <img loading="lazy" src={coverOf(entry, 256)} alt="" onError={() => setMissing(true)} />}
    </span>
  );
}

/** A button that opens a searchable grid of one kind. */
export function PickButton(props: PickProps & { label?: string; children: ComponentChildren }): VNode {
  const [isOpen, setOpen] = useState(false);

  async function pick(item: Item): Promise<void> {
    try {
      await props.onPick(item);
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
          <Choices kind={props.kind} onPick={pick} />
        </Dialog>
      )}
    </>
  );
}

function Choices({ kind, onPick }: PickProps): VNode {
  const [text, setText] = useState('');
  const list = usePaged<Item>(withQuery(`${LIBRARY}/${kind}s`, { query: useDebounced(text) }));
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
      <Await of={list} empty={<Empty icon="search" title={text ? 'Nothing matches' : `No ${kind}s yet`} />}>
        {(items) => (
          <div class="card-grid">
            {items.map((item) => (
              <button key={item.id} type="button" class="card" onClick={() => onPick(item)}>
                <Thumb entry={item} name={item.name} dimmed={!item.has_cover} />
                <span class="card-title">{item.name}</span>
              </button>
            ))}
          </div>
        )}
      </Await>
      <More of={list} />
    </div>
  );
}
