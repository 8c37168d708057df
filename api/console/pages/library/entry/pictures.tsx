import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { TaskView } from '../../../../task-view.js';
import { ApiError, api, messageOf, path, request } from '../../../lib/api.js';
import { hasEnded, useTask } from '../../../lib/events.js';
import { relativeTime } from '../../../lib/format.js';
import { useAsync, usePaged } from '../../../lib/load.js';
import { standingOf } from '../../../lib/tasks.js';
import { confirmAction } from '../../../ui/dialog.js';
import { FileButton } from '../../../ui/drop-zone.js';
import { Await, Button, Card, CardGrid, Empty, Failure, More, TaskProgress, toast } from '../../../ui/index.js';
import { type Address, coverOf, urlOf } from '../shapes.js';

interface PicturesProps {
  entry: Address;
  onChange(): void;
}

const COVER_SIDE = 512;

async function coverHeaders(entry: Address): Promise<Headers | null> {
  try {
    return (await request('HEAD', coverOf(entry, COVER_SIDE))).headers;
  } catch (error) {
    if (error instanceof ApiError && error.status === 404) return null;
    throw error;
  }
}

export function Cover({ entry, name, round, onChange }: PicturesProps & { name: string; round: number }): VNode {
  const url = `${urlOf(entry)}/cover`;
  const { data: headers, error, reload } = useAsync(`${url} ${round}`, () => coverHeaders(entry));
  const isOwn = headers?.get('x-cover-fallback') === 'false';
  const [taskId, setTaskId] = useState<string | undefined>(undefined);
  const task = useTask(taskId, onChange);

  async function render(): Promise<void> {
    setTaskId((await api.post<TaskView>(`${urlOf(entry)}/preview`, { as_cover: !isOwn })).id);
  }

  function upload([file]: File[]): void {
    api.put(url, file).then(onChange, (failure) => toast(messageOf(failure), 'bad'));
  }

  async function clear(): Promise<void> {
    const text = 'An uploaded cover is deleted for good. An image that it was made from stays in the gallery.';
    if (await confirmAction({ title: 'Clear the cover?', text, action: 'Delete the cover' })) {
      await api.delete(url).then(onChange);
    }
  }

  return (
    <div class="stack tight">
      <span class={`card-picture library-cover${isOwn ? '' : ' dimmed'}`} data-initial={[...name][0]}>
        {headers && (
          <img
            src={coverOf(entry, COVER_SIDE, headers.get('etag'))}
            alt={isOwn ? 'Cover' : 'Newest image, standing in for a cover'}
          />
        )}
      </span>
      {error && <Failure error={error} onRetry={reload} />}
      <div class="library-buttons">
        <Button small busy={task && !hasEnded(task)} onClick={render}>
          {isOwn ? 'Preview' : 'Make cover'}
        </Button>
        <FileButton small accept="image/*" onFiles={upload}>
          Upload
        </FileButton>
        {isOwn && (
          <Button small onClick={clear}>
            Clear cover
          </Button>
        )}
      </div>
      {task && standingOf(task) === 'done' ? (
        <a href="?tab=gallery">See the new image</a>
      ) : (
        <TaskProgress task={task} label="Preview" />
      )}
    </div>
  );
}

export function OwnGallery({ entry, onChange }: PicturesProps): VNode {
  const images = usePaged<{ id: string; created_at: string }>(`${urlOf(entry)}/gallery`);

  async function promote(id: string): Promise<void> {
    await api.post(`${urlOf(entry)}/cover`, { image_id: id });
    toast('Cover set');
    onChange();
  }

  const empty = (
    <Empty icon="image" title="No images yet">
      Every image that this entry is in shows here.
    </Empty>
  );
  return (
    <>
      <Await of={images} empty={empty}>
        {(items) => (
          <CardGrid>
            {items.map(({ id, created_at }) => (
              <Card
                key={id}
                title={relativeTime(created_at)}
                href={path`/gallery/${id}`}
                image={path`/api/v1/gallery/${id}/thumbnail`}
              >
                <Button small onClick={() => promote(id)}>
                  Set as cover
                </Button>
              </Card>
            ))}
          </CardGrid>
        )}
      </Await>
      <More of={images} />
    </>
  );
}
