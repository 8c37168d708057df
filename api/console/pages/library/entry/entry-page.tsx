import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { withQuery } from '../../../lib/api.js';
import { words } from '../../../lib/format.js';
import { useAsync } from '../../../lib/load.js';
import { Await, Button, Icon, Page } from '../../../ui/index.js';
import { textOf, valueAt } from '../form/data.js';
import { type Address, choiceOf, type KindInfo, urlOf } from '../shapes.js';
import { EntryActions } from './actions.js';
import { ConflictDialog } from './conflict.js';
import { Editing, editingTabs, SaveBar, useTabs } from './editing.js';
import { Cover, OwnGallery } from './pictures.js';
import { LookLinks, Outfits, UsedBy } from './relations.js';
import { Strengths } from './strengths.js';
import { readVersion, useEditor, type Version } from './use-editor.js';

interface EntryProps {
  info: KindInfo;
  kinds: KindInfo[];
  slug: string;
}

const RELATION_TABS: Record<string, string> = { character: 'outfits', look: 'characters' };

function backTo({ plural }: KindInfo): { href: string; label: string } {
  return { href: `/library/${plural}`, label: words(plural) };
}

export function EntryPage(props: EntryProps): VNode {
  const url = urlOf({ kind: props.info.kind, slug: props.slug });
  const loaded = useAsync(url, () => readVersion(url));
  if (loaded.data) return <LoadedEntry {...props} first={loaded.data} />;
  return (
    <Page title={props.slug} back={backTo(props.info)}>
      <Await of={loaded}>{() => null}</Await>
    </Page>
  );
}

function LoadedEntry({ info, kinds, slug, first }: EntryProps & { first: Version }): VNode {
  const entry: Address = { kind: info.kind, slug };
  const editor = useEditor(urlOf(entry), first);
  const { saved, text, isDirty, conflict, refresh } = editor;
  const [round, setRound] = useState(0);
  const onPictures = (): void => setRound((last) => last + 1);
  const id = textOf(saved.data[info.id_key]) || slug;
  const name = textOf(saved.data[info.name_key]) || id;
  const lora = textOf(valueAt(saved.data, ['lora', 'lora_name']));
  const edits = editingTabs(info);
  const [tab, tabs] = useTabs([
    ...edits,
    ...[RELATION_TABS[info.kind] ?? []].flat(),
    'gallery',
    ...(info.has_lora ? ['strengths'] : []),
  ]);

  return (
    <Page
      title={name}
      back={backTo(info)}
      actions={
        <a class="button primary" href={withQuery('/generate', { [info.kind]: choiceOf({ ...entry, id }) })}>
          <Icon name="spark" />
          Open in the generator
        </a>
      }
    >
      <div class="library-entry">
        <div class="library-side">
          <Cover {...{ entry, name, round }} onChange={onPictures} />
          <div class="stack">
            <EntryActions {...{ entry, id, name, info, kinds, editor }} />
            <UsedBy entry={entry} />
          </div>
        </div>
        <div class="stack">
          {tabs}
          {edits.includes(tab) && <Editing {...{ tab, info, text }} saved={saved.data} onChange={editor.setText} />}
          {tab === 'outfits' && <Outfits entry={entry} version={saved.etag} onChange={refresh} />}
          {tab === 'characters' && <LookLinks entry={entry} saved={saved.data} onChange={refresh} />}
          {tab === 'gallery' && <OwnGallery key={round} entry={entry} onChange={onPictures} />}
          <div hidden={tab !== 'strengths'}>
            {info.has_lora && <Strengths key={lora} entry={entry} lora={lora} onChange={refresh} />}
          </div>
          {(isDirty || edits.includes(tab)) && (
            <SaveBar
              action="Save"
              note={isDirty ? 'Unsaved changes' : 'No unsaved changes'}
              disabled={!isDirty}
              onSave={editor.save}
            >
              {isDirty && <Button onClick={() => editor.setText(saved.text)}>Discard</Button>}
            </SaveBar>
          )}
        </div>
      </div>
      {conflict && <ConflictDialog key={conflict.theirs.etag} conflict={conflict} onSettle={editor.settle} />}
    </Page>
  );
}
