import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { api, session } from '../lib/api.js';
import { Button, Dialog, Icon } from '../ui/index.js';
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

function Links(props: { current: string; groups: Section['group'][]; onFollow?(): void }): VNode {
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
        </a>
      ))}
    </>
  );
}

async function signOut(): Promise<void> {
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
  const close = (): void => setOpen(false);
  return (
    <>
      <nav class="rail links" aria-label="Sections">
        <Wordmark />
        <Links current={current} groups={['daily', 'stock']} />
        <span class="eyebrow">Backstage</span>
        <Links current={current} groups={['backstage']} />
        <Extras />
      </nav>
      <nav class="bar" aria-label="Sections">
        <Links current={current} groups={['daily']} />
        <button type="button" aria-haspopup="dialog" onClick={() => setOpen(true)}>
          <Icon name="menu" />
          More
        </button>
      </nav>
      {isOpen && (
        <Dialog title="More" onClose={close}>
          <div class="links">
            <Links current={current} groups={['stock', 'backstage']} onFollow={close} />
            <Extras />
          </div>
        </Dialog>
      )}
    </>
  );
}
