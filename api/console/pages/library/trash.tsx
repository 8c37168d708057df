import type { VNode } from 'preact';
import { api, path } from '../../lib/api.js';
import { usePaged } from '../../lib/load.js';
import { Await, Button, confirmAction, Empty, More, Page, Table, Time, toast } from '../../ui/index.js';
import { LIBRARY, type Named } from './shapes.js';

type Trashed = Named & { trash_id: string; deleted_at: string };

export async function restore(trashId: string): Promise<Named> {
  const entry = await api.post<Named>(LIBRARY + path`/trash/${trashId}/restore`);
  toast(`Restored ${entry.name}`);
  return entry;
}

export function TrashPage(): VNode {
  const trash = usePaged<Trashed>(`${LIBRARY}/trash`);

  async function purge({ name, trash_id }: Trashed): Promise<void> {
    const question = { title: `Delete ${name} for good?`, text: 'Its images stay in the gallery.', action: 'Delete' };
    if (await confirmAction(question)) await api.delete(LIBRARY + path`/trash/${trash_id}`).then(trash.reload);
  }

  return (
    <Page title="Trash" lead="Entries stay here until you delete them." back={{ href: '/library', label: 'Library' }}>
      <Await of={trash} empty={<Empty icon="trash" title="The trash is empty" />}>
        {(rows) => (
          <Table
            label="Deleted entries"
            rows={rows}
            keyOf={({ trash_id }) => trash_id}
            columns={{
              Name: ({ name }) => name,
              File: ({ file }) => <code>{file}</code>,
              Deleted: ({ deleted_at }) => <Time at={deleted_at} />,
              Actions: (row) => (
                <>
                  <Button small label={`Restore ${row.name}`} onClick={() => restore(row.trash_id).then(trash.reload)}>
                    Restore
                  </Button>
                  <Button small kind="danger" label={`Delete for good: ${row.name}`} onClick={() => purge(row)}>
                    Delete for good
                  </Button>
                </>
              ),
            }}
          />
        )}
      </Await>
      <More of={trash} />
    </Page>
  );
}
