import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { withQuery } from '../../lib/api.js';
import { count } from '../../lib/format.js';
import { useDebounced, useLoad } from '../../lib/load.js';
import { useQuery } from '../../lib/router.js';
import { Await, Badge, Card, CardGrid, Empty, Select, TextField } from '../../ui/index.js';
import { coverOf, type KindInfo, LIBRARY, type Listing, pageOf } from './shapes.js';

const PAGE_SIZE = 60;
const FILTERS = [
  { value: '', label: 'Everything' },
  { value: 'no-cover', label: 'Without a cover', query: { has_cover: false } },
  { value: 'cover', label: 'With a cover', query: { has_cover: true } },
  { value: 'lora', label: 'With a LoRA', query: { has_lora: true } },
  { value: 'adult', label: 'Adult', query: { adult: true } },
];

/** Cursors only lead forward, so the way back is remembered. */
const previousPages = new Map<string, string>();

/** One page at a time, with its place in the address. It loads again whenever `version` changes. */
export function Grid({ info, version }: { info: KindInfo; version: string }): VNode {
  const [{ q = '', show = '', after }, setQuery] = useQuery();
  const [text, setText] = useState(q);
  const typed = useDebounced(text);
  const filter = FILTERS.find(({ value }) => value === show)?.query;
  const list = useLoad<Listing>(
    withQuery(`${LIBRARY}/${info.plural}`, { ...filter, query: q, cursor: after, limit: PAGE_SIZE }),
  );
  useEffect(() => void (typed !== q && setQuery({ q: typed, after: '' })), [typed]);
  useEffect(() => void (typed !== q && setText(q)), [q]);
  useEffect(() => void (list.data && list.reload()), [version]);
  useEffect(() => void scrollTo(0, 0), [after]);

  const pageAt = (cursor?: string | null): string => withQuery(`/library/${info.plural}`, { q, show, after: cursor });
  const previous = previousPages.get(pageAt(after));
  const next = list.data?.next && pageAt(list.data.next);
  if (next) previousPages.set(next, pageAt(after));

  const empty =
    q || filter || after ? (
      <Empty icon="search" title="Nothing matches">
        <a href={`/library/${info.plural}`}>Show all {info.plural}</a>
      </Empty>
    ) : (
      <Empty icon="library" title={`No ${info.plural} yet`}>
        <a href={`/library/new/${info.plural}`}>Write the first</a>, or put files in <code>{info.folder}/</code>.
      </Empty>
    );
  return (
    <>
      <div class="toolbar library-toolbar">
        <TextField
          label="Search"
          hideLabel
          type="search"
          placeholder="Name, tag or LoRA"
          value={text}
          onChange={setText}
        />
        <Select
          label="Show"
          hideLabel
          value={show}
          options={FILTERS}
          onChange={(value) => setQuery({ show: value, after: '' })}
        />
        <span class="muted" role="status">
          {list.data && count(list.data.total, info.kind)}
        </span>
      </div>
      <Await of={list}>
        {({ items }) =>
          items.length === 0 ? (
            empty
          ) : (
            <CardGrid>
              {items.map((item) => (
                <Card
                  key={item.id}
                  title={item.name}
                  href={pageOf(item)}
                  image={coverOf(item, 384, item.cover_version)}
                  dimmed={!item.has_cover}
                  corner={
                    <span class="row">
                      {item.adult && <Badge tone="bad">Adult</Badge>}
                      {item.lora && <Badge>LoRA</Badge>}
                    </span>
                  }
                />
              ))}
            </CardGrid>
          )
        }
      </Await>
      {(after || next) && (
        <nav class="row centre" aria-label="Pages">
          {after && (
            <a class="button" href={previous ?? pageAt()}>
              {previous ? 'Previous page' : 'First page'}
            </a>
          )}
          {next && (
            <a class="button" href={next}>
              Next page
            </a>
          )}
        </nav>
      )}
    </>
  );
}
