import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { GalleryImageView } from '../../../routes/gallery.js';
import { api } from '../../lib/api.js';
import { count } from '../../lib/format.js';
import type { PageProps } from '../../lib/router.js';
import {
  Await,
  Badge,
  Button,
  CardGrid,
  Checkbox,
  confirmAction,
  Empty,
  More,
  Page,
  Time,
  toast,
} from '../../ui/index.js';
import { FILTERS, GalleryFilters } from './filters.js';
import { Lightbox, veilOf } from './lightbox.js';
import { addressOf, NoMatch, Tile, useFiltered } from './parts/index.js';
import './gallery.css';

const MAX_DELETED_AT_ONCE = 200;

export default function GalleryPage({ params: { id } }: PageProps): VNode {
  const images = useFiltered<GalleryImageView>('/api/v1/gallery', FILTERS);
  const [ticked, setTicked] = useState<string[]>([]);
  const shown = images.data?.map((image) => image.id) ?? [];
  // What a filter has hidden is never deleted unseen.
  const selected = shown.filter((each) => ticked.includes(each));

  async function remove(ids: string[]): Promise<boolean> {
    const what = count(ids.length, 'image');
    const text = 'This cannot be undone. Covers made from them go too.';
    const choice = { keep_posts: true };
    const extra = <PostsChoice onChange={(isTakenDown) => Object.assign(choice, { keep_posts: !isTakenDown })} />;
    if (!(await confirmAction({ title: `Delete ${what}?`, text, extra, action: `Delete ${what}` }))) return false;
    try {
      for (let at = 0; at < ids.length; at += MAX_DELETED_AT_ONCE) {
        await api.post('/api/v1/gallery/delete', { ids: ids.slice(at, at + MAX_DELETED_AT_ONCE), ...choice });
      }
    } finally {
      images.reload();
    }
    toast(`Deleted ${what}.`);
    return true;
  }

  const tick = (imageId: string, isOn: boolean): void =>
    setTicked((last) => (isOn ? [...last, imageId] : last.filter((each) => each !== imageId)));
  const empty = (
    <NoMatch what="image" filters={FILTERS}>
      <Empty icon="image" title="No images yet">
        Whatever is made in Discord or in the <a href="/generate">generator</a> appears here.
      </Empty>
    </NoMatch>
  );

  return (
    <Page title="Gallery" lead="Every stored image, newest first.">
      <GalleryFilters />
      <Await of={images} empty={empty}>
        {(rows) => (
          <CardGrid>
            {rows.map((image) => (
              <ImageTile key={image.id} image={image} isTicked={ticked.includes(image.id)} onTick={tick} />
            ))}
          </CardGrid>
        )}
      </Await>
      <More of={images} />
      {selected.length > 0 && (
        <div class="gallery-selection row between">
          <strong role="status">{selected.length} selected</strong>
          <span class="row">
            <Button small onClick={() => setTicked(shown)}>
              Select all {shown.length}
            </Button>
            <Button small onClick={() => setTicked([])}>
              Clear
            </Button>
            <Button small kind="danger" icon="trash" onClick={() => remove(selected)}>
              Delete
            </Button>
          </span>
        </div>
      )}
      {id && <Lightbox id={id} images={images} remove={remove} />}
    </Page>
  );
}

function PostsChoice({ onChange }: { onChange(isTakenDown: boolean): void }): VNode {
  const [isOn, setOn] = useState(false);
  return (
    <Checkbox
      label="Also take down their posts in Discord"
      hint={isOn ? "They go from members' messages and from scheduled posts." : 'Copies posted in Discord stay.'}
      value={isOn}
      onChange={(value) => {
        setOn(value);
        onChange(value);
      }}
    />
  );
}

interface ImageTileProps {
  image: GalleryImageView;
  isTicked: boolean;
  onTick(id: string, isOn: boolean): void;
}

function ImageTile({ image, isTicked, onTick }: ImageTileProps): VNode {
  const { id, label, thumbnail_url: thumbnail, favourites } = image;
  const pick = (
    <div class="gallery-pick">
      <Checkbox hideLabel label={`Select ${label}`} value={isTicked} onChange={(isOn) => onTick(id, isOn)} />
    </div>
  );
  return (
    <Tile
      id={id}
      title={label}
      href={addressOf('/gallery', id)}
      image={thumbnail && `${thumbnail}?size=384`}
      veil={veilOf(image)}
      corner={pick}
    >
      <Time at={image.created_at} />
      {image.media_type.startsWith('video/') && <Badge tone="accent">Video</Badge>}
      {image.pixel_flag && <Badge tone="warn">Flagged</Badge>}
      {image.private && <Badge>Private</Badge>}
      {favourites > 0 && <Badge tone="accent">{count(favourites, 'favourite')}</Badge>}
    </Tile>
  );
}
