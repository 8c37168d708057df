import type { VNode } from 'preact';
import { useEffect, useLayoutEffect } from 'preact/hooks';
import type { GalleryImageView, OpenedImageView } from '../../../routes/gallery.js';
import { path } from '../../lib/api.js';
import { type Paged, useLoad } from '../../lib/load.js';
import { Await, Button, Dialog } from '../../ui/index.js';
import { Spread, showItem } from './parts/index.js';
import { Plan } from './plan.js';
import { Steps } from './steps.js';

interface LightboxProps {
  id: string;
  images: Paged<GalleryImageView>;
  /** Resolves to false when the operator thinks better of it. */
  remove(ids: string[]): Promise<boolean>;
}

export function veilOf({ adult, pixel_flag }: GalleryImageView): string | undefined {
  if (adult) return 'Adult';
  return pixel_flag ? 'Flagged' : undefined;
}

export function Lightbox({ id, images, remove }: LightboxProps): VNode {
  const opened = useLoad<OpenedImageView>(path`/api/v1/gallery/${id}`);
  const list = images.data ?? [];
  const at = list.findIndex((each) => each.id === id);
  const image = list[at] ?? opened.data;
  const [newer, older] = at < 0 ? [] : [list[at - 1], list[at + 1]];
  const show = (other?: GalleryImageView): void => showItem('/gallery', other?.id);

  async function removeThis(): Promise<void> {
    if (await remove([id])) show(older ?? newer);
  }

  useEffect(() => {
    if (at >= 0 && at >= list.length - 2 && !images.error) images.more();
  }, [at, list.length, images.isLoading]);

  useLayoutEffect(() => {
    const press = (event: KeyboardEvent): void => {
      const isBelowAnother = document.querySelectorAll('dialog[open]').length > 1;
      const isTaken = event.altKey || event.ctrlKey || event.metaKey || event.target instanceof HTMLVideoElement;
      const other = { ArrowLeft: newer, ArrowRight: older }[event.key];
      if (other && !isBelowAnother && !isTaken) show(other);
    };
    addEventListener('keydown', press);
    return () => removeEventListener('keydown', press);
  });

  return (
    <Dialog wide title={image?.label ?? 'Image'} onClose={() => show()}>
      <Spread
        id={id}
        title={image?.label ?? ''}
        src={image?.image_url}
        isVideo={image?.media_type.startsWith('video/')}
        veil={image && veilOf(image)}
      >
        {image && (
          <div class="row between">
            <span class="row">
              <Button icon="left" label="Newer image" disabled={!newer} onClick={() => show(newer)} />
              <Button icon="right" label="Older image" disabled={!older} onClick={() => show(older)} />
            </span>
            <span class="row">
              <a class="button" href={image.image_url} download={id}>
                Download
              </a>
              <Button kind="danger" icon="trash" label="Delete" onClick={removeThis} />
            </span>
          </div>
        )}
        {opened.data && <Steps key={id} image={opened.data} onEnd={images.reload} />}
        <Await of={opened}>{(data) => <Plan image={data} />}</Await>
      </Spread>
    </Dialog>
  );
}
