import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ModelView } from '../../../routes/models/view.js';
import { withQuery } from '../../lib/api.js';
import { type PageProps, useQuery } from '../../lib/router.js';
import { useStored } from '../../lib/store.js';
import { Await, Button, CardGrid, Empty, More, Page, Select, Tabs } from '../../ui/index.js';
import {
  addressOf,
  Filters,
  NoMatch,
  SwitchFilter,
  TaskReport,
  TextFilter,
  Tile,
  useFiltered,
  useTaskStarter,
} from '../gallery/parts/index.js';
import { DownloadDialog } from './download.js';
import { BLUR_OPTIONS, DEFAULT_BLUR, veilOf } from './maturity.js';
import { ModelDialog } from './model-dialog.js';
import { ModelBadges, Triggers, TYPE_LABELS } from './summary.js';
import './models.css';

const TUCKED = ['base_model', 'trigger', 'tag', 'folder', 'state'];
const FILTERS = ['type', 'query', 'favourite', ...TUCKED];
const optionsOf = (labels: Record<string, string>): { value: string; label: string }[] =>
  Object.entries(labels).map(([value, label]) => ({ value, label }));
const SORTS = optionsOf({ '': 'Name', uses: 'Most used', size: 'Largest' });
const STATES = optionsOf({
  '': 'Any',
  broken: 'Broken',
  unseen: 'On no server',
  offline: 'Offline',
  unhashed: 'Not hashed',
  unidentified: 'Not identified',
  excluded: 'Excluded',
});

export default function ModelsPage({ params: { id } }: PageProps): VNode {
  const [query, change] = useQuery();
  const models = useFiltered<ModelView>('/api/v1/models', [...FILTERS, 'sort']);
  const [blurFrom, setBlurFrom] = useStored('models.blurFrom', DEFAULT_BLUR);
  const [isDownloading, setDownloading] = useState(false);
  const start = useTaskStarter();
  const seen = (pick: (model: ModelView) => string | string[] | null): string[] =>
    [...new Set(models.data?.flatMap((model) => pick(model) || []))].sort();

  const actions = (
    <>
      <Button onClick={() => start('/api/v1/models/scan')}>Scan</Button>
      <Button onClick={() => start('/api/v1/models/identify', { type: query.type })}>Identify</Button>
      <Button onClick={() => start('/api/v1/models/updates', { type: query.type })}>Check all for updates</Button>
      <Button kind="primary" icon="download" onClick={() => setDownloading(true)}>
        Download
      </Button>
    </>
  );
  const tabs = [['', 'All'], ...Object.entries(TYPE_LABELS).map(([type, label]) => [type, `${label}s`])].map(
    ([type, label]) => ({
      label,
      href: withQuery('/models', { ...query, type }),
      current: (query.type ?? '') === type,
    }),
  );
  const more = (
    <>
      <TextFilter name="base_model" label="Base model" suggestions={seen((model) => model.base_model)} />
      <TextFilter name="trigger" label="Trigger" suggestions={seen((model) => model.triggers)} />
      <TextFilter name="tag" label="Tag" suggestions={seen((model) => model.tags)} />
      <TextFilter name="folder" label="Folder" suggestions={seen(({ name }) => name.replace(/\/?[^/]*$/, ''))} />
      <Select label="State" options={STATES} value={query.state ?? ''} onChange={(state) => change({ state })} />
    </>
  );
  const empty = (
    <NoMatch what="model" filters={FILTERS}>
      <Empty icon="cube" title="No models yet">
        Set <code>LORA_DIRS</code> and <code>CHECKPOINT_DIRS</code> to ComfyUI's folders, or connect a ComfyUI server.
      </Empty>
    </NoMatch>
  );

  return (
    <Page title="Models" lead="What is in your model folders and on your ComfyUI servers." actions={actions}>
      {!id && <TaskReport onEnd={models.reload} />}
      <Tabs label="Type" tabs={tabs} />
      <Filters tucked={TUCKED} more={more}>
        <TextFilter name="query" type="search" label="Search" />
        <Select label="Order" options={SORTS} value={query.sort ?? ''} onChange={(sort) => change({ sort })} />
        <Select label="Blur previews" options={BLUR_OPTIONS} value={blurFrom} onChange={setBlurFrom} />
        <SwitchFilter name="favourite" label="Favourites" />
      </Filters>
      <Await of={models} empty={empty}>
        {(rows) => (
          <CardGrid>
            {rows.map((model) => (
              <Tile
                key={model.id}
                id={model.id}
                title={model.display_name}
                href={addressOf('/models', model.id)}
                image={model.preview?.url}
                veil={veilOf(model, blurFrom)}
              >
                <ModelBadges model={model} />
                <Triggers words={model.triggers} most={3} />
              </Tile>
            ))}
          </CardGrid>
        )}
      </Await>
      <More of={models} />
      {id && <ModelDialog key={id} id={id} blurFrom={blurFrom} onChange={models.reload} />}
      {isDownloading && <DownloadDialog roots={seen((model) => model.root)} onClose={() => setDownloading(false)} />}
    </Page>
  );
}
