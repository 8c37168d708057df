import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Store, useStore } from '../../../lib/store.js';
import { Card, type CardProps } from '../../../ui/index.js';

interface Veiled {
  id: string;
  title: string;
  /** Why it is blurred until it is clicked. */
  veil?: string;
}

/** Forgotten on a reload, so that nothing mature comes up by itself later. */
const revealed = new Store<readonly string[]>([]);

function useVeil({ id, title, veil }: Veiled): VNode | undefined {
  const shown = useStore(revealed);
  if (!veil || shown.includes(id)) return undefined;

  function reveal({ currentTarget }: Event): void {
    // This button is about to go, and the keyboard must not lose its place.
    (currentTarget as HTMLElement).closest('.card, dialog')?.querySelector<HTMLElement>('a, button')?.focus();
    revealed.set([...shown, id]);
  }

  return (
    <button type="button" class="gallery-veil" aria-label={`${veil} · Show ${title}`} onClick={reveal}>
      <span>{veil} · Show</span>
    </button>
  );
}

export function Tile({ id, veil, children, ...card }: Veiled & CardProps): VNode {
  const cover = useVeil({ id, title: card.title, veil: card.image ? veil : undefined });
  return (
    <Card {...card} keepScroll blurred={Boolean(cover)}>
      {children}
      {cover}
    </Card>
  );
}

/** Without `isVideo`, what fails as a picture is tried as a video: a model's preview may be either. */
export function Picture({ src, isVideo, ...veiled }: Veiled & { src: string; isVideo?: boolean }): VNode {
  const cover = useVeil(veiled);
  const attempts = isVideo === undefined ? ['picture', 'video'] : [isVideo ? 'video' : 'picture'];
  const [failures, setFailures] = useState(0);
  const shared = { src, onError: () => setFailures(failures + 1) };
  const attempt = attempts[failures];
  const mayStart = !cover && !matchMedia('(prefers-reduced-motion: reduce)').matches;
  return (
    <figure class={cover ? 'gallery-picture blurred' : 'gallery-picture'}>
      {attempt === 'picture' && <img {...shared} alt={veiled.title} />}
      {attempt === 'video' && (
        <video {...shared} aria-label={veiled.title} controls={!cover} autoplay={mayStart} muted loop playsInline />
      )}
      {attempt ? cover : <p class="muted">This browser cannot show the file, or it is gone.</p>}
    </figure>
  );
}

/** A picture beside what is known of it. On a phone it stands above. */
export function Spread(props: Veiled & { src?: string | null; isVideo?: boolean; children: ComponentChildren }): VNode {
  const { src, children, ...picture } = props;
  return (
    <div class={src ? 'gallery-spread' : undefined}>
      {src && <Picture key={src} src={src} {...picture} />}
      <div class="stack">{children}</div>
    </div>
  );
}
