import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { GalleryImageView, OpenedImageView } from '../../../routes/gallery.js';
import type { Accepted } from '../../../routes/generate.js';
import { api, path } from '../../lib/api.js';
import { type Paged, useLoad } from '../../lib/load.js';
import { Await, Button, Dialog } from '../../ui/index.js';
import { RemakeProgress, Spread, showItem } from './parts/index.js';
import { Plan } from './plan.js';

interface LightboxProps {
  id: string;
  images: Paged<GalleryImageView>;
  /** Resolves to false when the operator thinks better of it. */
  remove(ids: string[]): Promise<boolean>;
}

export function Lightbox({ id, images, remove }: LightboxProps): VNode {
  const opened = useLoad<OpenedImageView>(path`/api/v1/gallery/${id}`);
  const [jobId, setJobId] = useState<string | undefined>(undefined);
  const list = images.data ?? [];
  const at = list.findIndex((each) => each.id === id);
  const image = list[at] ?? opened.data;
  const [newer, older] = at < 0 ? [] : [list[at - 1], list[at + 1]];
  const show = (other?: GalleryImageView): void => showItem('/gallery', other?.id);

  async function removeThis(): Promise<void> {
    if (await remove([id])) show(older ?? newer);
  }

  async function remake(hasNewSeed: boolean): Promise<void> {
    const { jobs } = await api.post<Accepted>(path`/api/v1/gallery/${id}/remake`, { new_seed: hasNewSeed });
    setJobId(jobs[0]?.job_id);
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
        veil={image?.adult ? 'Adult' : undefined}
      >
        {image && (
          <>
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
            <div class="row">
              <Button kind="primary" icon="refresh" onClick={() => remake(false)}>
                Remake
              </Button>
              <Button icon="spark" onClick={() => remake(true)}>
                With a new seed
              </Button>
            </div>
          </>
        )}
        <RemakeProgress jobId={jobId} filters={location.search} onEnd={images.reload} />
        <Await of={opened}>{(data) => <Plan image={data} />}</Await>
      </Spread>
    </Dialog>
  );
}
