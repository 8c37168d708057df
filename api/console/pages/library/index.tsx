import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { useLoad } from '../../lib/load.js';
import type { PageProps } from '../../lib/router.js';
import { Await, Empty, Page } from '../../ui/index.js';
import { DraftList, DraftPage } from './drafts.js';
import { EntryPage } from './entry/entry-page.js';
import { NewEntry } from './entry/new-entry.js';
import { LIBRARY, type Overview } from './shapes.js';
import { Shelf } from './shelf.js';
import { TrashPage } from './trash.js';
import './library.css';

/** Beside the kinds, the address may name `trash`, `drafts[/id]` or `new/<kind>`. */
export default function LibraryPage({ params: { kind = 'characters', slug } }: PageProps): VNode {
  const overview = useLoad<Overview>(LIBRARY);
  useEffect(() => void (overview.data && !slug && overview.reload()), [kind, slug]);
  if (kind === 'trash') return <TrashPage />;
  if (!overview.data) {
    return (
      <Page title="Library">
        <Await of={overview}>{() => null}</Await>
      </Page>
    );
  }
  const { kinds } = overview.data;
  if (kind === 'drafts') return slug ? <DraftPage key={slug} id={slug} kinds={kinds} /> : <DraftList />;
  const info = kinds.find(({ plural }) => plural === (kind === 'new' ? slug : kind));
  if (!info) {
    return (
      <Page title="Library">
        <Empty icon="library" title="There is no such kind of entry">
          <a href="/library">Go to the characters</a>
        </Empty>
      </Page>
    );
  }
  if (kind === 'new') return <NewEntry key={slug} info={info} />;
  if (slug) return <EntryPage key={`${kind}/${slug}`} {...{ info, kinds, slug }} />;
  return <Shelf info={info} overview={overview.data} onRescan={overview.set} />;
}
