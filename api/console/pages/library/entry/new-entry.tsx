import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { words } from '../../../lib/format.js';
import { navigate, useLeaveGuard } from '../../../lib/router.js';
import { Page, toast } from '../../../ui/index.js';
import { type KindInfo, LIBRARY } from '../shapes.js';
import { Editing, editingTabs, SaveBar, useTabs } from './editing.js';
import { sendEntry } from './use-editor.js';

export function NewEntry({ info }: { info: KindInfo }): VNode {
  const [text, setText] = useState('{}');
  const [tab, tabs] = useTabs(editingTabs(info));
  useLeaveGuard(text !== '{}');

  async function create(): Promise<void> {
    const { headers } = await sendEntry('POST', `${LIBRARY}/${info.plural}`, text);
    toast('Created');
    navigate((headers.get('location') ?? LIBRARY).replace('/api/v1', ''), { force: true, replace: true });
  }

  return (
    <Page title={`New ${info.kind}`} back={{ href: `/library/${info.plural}`, label: words(info.plural) }}>
      {tabs}
      <Editing {...{ tab, info, text }} onChange={setText} />
      <SaveBar
        action="Create"
        note={info.id_is_path ? 'It needs the path of its file.' : 'A name is enough to start with.'}
        onSave={create}
      />
    </Page>
  );
}
