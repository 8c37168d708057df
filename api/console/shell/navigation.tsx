import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { api, session } from '../lib/api.js';
import { useHasOpenReport } from '../lib/reports.js';
import { mayDiscard } from '../lib/router.js';
import { Button, Dialog, Icon } from '../ui/index.js';
import { Waiting } from '../ui/layout.js';
import mark from './mark.svg';
import { SECTIONS, type Section } from './sections.js';
import { toggleTheme } from './theme.js';

export function Wordmark(): VNode {
  return (
    <span class="wordmark">
      <img src={mark} alt="" width={32} height={32} />
      Troupe
    </span>
  );
}

function Links(props: { current: string; groups: Section['group'][]; mark?: VNode | false; onFollow?(): void }): VNode {
  const shown = Object.entries(SECTIONS).filter(([, { group }]) => props.groups.includes(group));
  return (
    <>
      {shown.map(([name, { label, icon }]) => (
        <a
          key={name}
          href={`/${name}`}
          aria-current={name === props.current ? 'page' : undefined}
          onClick={props.onFollow}
        >
          <Icon name={icon} />
          {label}
          {name === 'moderation' && props.mark}
        </a>
      ))}
    </>
  );
}

async function signOut(): Promise<void> {
  if (!mayDiscard()) return;
  await api.delete('/api/v1/session');
  session.set('none');
}

function Extras(): VNode {
  return (
    <div class="extras">
      <Button kind="quiet" icon="theme" onClick={toggleTheme}>
        Dark or light
      </Button>
      <Button kind="quiet" icon="exit" onClick={signOut}>
        Sign out
      </Button>
    </div>
  );
}

/** A rail on a wide screen and a bar on a phone. The style sheet shows one of them. */
export function Navigation({ current }: { current: string }): VNode {
  const [isOpen, setOpen] = useState(false);
  const waiting = useHasOpenReport() && <Waiting what="a report is open" />;
  const close = (): void => setOpen(false);
  return (
    <>
      <nav class="rail links" aria-label="Sections">
        <Wordmark />
        <Links current={current} groups={['daily', 'stock']} />
        <span class="eyebrow">Backstage</span>
        <Links current={current} groups={['backstage']} mark={waiting} />
        <Extras />
      </nav>
      <nav class="bar" aria-label="Sections">
        <Links current={current} groups={['daily']} />
        <button type="button" aria-haspopup="dialog" onClick={() => setOpen(true)}>
          <Icon name="menu" />
          <span>More {waiting}</span>
        </button>
      </nav>
      {isOpen && (
        <Dialog title="More" onClose={close}>
          <div class="links">
            <Links current={current} groups={['stock', 'backstage']} mark={waiting} onFollow={close} />
            <Extras />
          </div>
        </Dialog>
      )}
    </>
  );
}
