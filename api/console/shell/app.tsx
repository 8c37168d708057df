import type { VNode } from 'preact';
import { useEffect, useErrorBoundary, useRef } from 'preact/hooks';
import { api, session } from '../lib/api.js';
import { useAsync } from '../lib/load.js';
import { useAddress } from '../lib/router.js';
import { useStore } from '../lib/store.js';
import { Confirmation, Dialog, Empty, Failure, Loading, Page, Toasts } from '../ui/index.js';
import { Navigation, Wordmark } from './navigation.js';
import { SECTIONS, type Section } from './sections.js';
import { SignIn } from './sign-in.js';

export function App(): VNode {
  const state = useStore(session);
  const { error, reload } = useAsync('session', () => api.get('/api/v1/session').then(() => session.set('open')));
  if (state === 'open' || state === 'ended') return <Console hasEnded={state === 'ended'} />;
  if (state === 'unknown' && !error) return <Loading />;
  return (
    <main class="door">
      <div class="panel">
        <h1>
          <Wordmark />
        </h1>
        {state === 'none' ? <SignIn /> : <Failure error={error} onRetry={reload} />}
      </div>
    </main>
  );
}

function Console({ hasEnded }: { hasEnded: boolean }): VNode {
  const [name = '', ...rest] = useAddress().pathname.split('/').filter(Boolean).map(decodeURIComponent);
  const section = Object.entries(SECTIONS).find(([each]) => each === name)?.[1];
  const main = useRef<HTMLElement>(null);
  const shownName = useRef(name);
  useEffect(() => {
    // As after a real page load, the keyboard and a screen reader carry on from the new content.
    if (shownName.current !== name) main.current?.focus({ preventScroll: true });
    shownName.current = name;
  }, [name]);

  return (
    <div class="console">
      <a class="skip button primary" href="#content">
        Skip to the content
      </a>
      <Navigation current={name} />
      <main id="content" tabIndex={-1} ref={main}>
        {section && rest.length <= (section.params?.length ?? 0) ? (
          <SectionPage key={name} section={section} values={rest} />
        ) : (
          <Page title="No such page">
            <Empty title="Nothing plays at this address">
              <a href="/">Go to Home</a>
            </Empty>
          </Page>
        )}
      </main>
      {hasEnded && (
        <Dialog title="Your session has ended" onClose={() => session.set('none')}>
          <SignIn />
        </Dialog>
      )}
      <Confirmation />
      <Toasts />
    </div>
  );
}

function SectionPage({ section, values }: { section: Section; values: string[] }): VNode {
  const { data, error } = useAsync(section.label, section.load);
  const [crash] = useErrorBoundary(reportError);
  if (error || crash) {
    // After an upgrade the old page's scripts are gone, which only a reload cures.
    return <Failure error="This page could not be shown." onRetry={() => location.reload()} />;
  }
  if (!data) return <Loading />;
  return <data.default params={Object.fromEntries((section.params ?? []).map((key, at) => [key, values[at]]))} />;
}
